//! TOML and JSON problems: their errors, and the library's serde forms.

use cantle::format::{Format, parse_problem};
use cantle::{Allocation, MatrixGame, Problem, Set};

use crate::shell::{Folder, SMALL_GAME, SMALL_VALUE, assert_contains};

#[test]
fn an_error_gives_the_file_the_line_the_key_and_the_cause() {
    let rule = "rule = \"majority\"";
    let cases = [
        (
            "budget = 5",
            "budgte = 5",
            r#"line 9: players[1].budgte: unknown key "budgte"; did you mean "budget"?"#,
        ),
        ("budget = 5", "", r#"line 7: players[1]: the key "budget" is missing"#),
        ("budget = 5", "budget = -5", "line 9: players[1].budget: expected a whole number"),
        ("budget = 5", "budget = 5.5", "line 9: players[1].budget: expected a whole number"),
        ("budget = 5", "budget = 5 5", "line 9: "),
        ("kind", "knd", r#"unknown key "knd"; did you mean "kind"?"#),
        ("kind", "format = 2\nnovelty = 1\nkind", "line 1: format: format 2 is newer"),
        (
            "majority",
            "majorty",
            r#"line 12: fields[0].rule: unknown rule "majorty"; did you mean "majority"?"#,
        ),
        (
            "[1, 1, 1]",
            "[1,\nnan, 1]",
            "line 14: fields[0].weights[1]: expected a finite number, found NaN",
        ),
        ("[1, 1, 1]", "[1, 1, -inf]", "line 13: fields[0].weights[2]: expected a finite number"),
        ("[1, 1, 1]", "[1e308, 1e308, 1e308]", "line 1"),
        ("[1, 1, 1]", "[1, 1]", "line 14: fields[0].names"),
        (rule, "", "line 11: fields[0]: one of the keys rule, matrix"),
        (rule, "rule = 'lottery'\nmatrix = [[1]]", "line 13: fields[0].matrix: give either"),
        (rule, "rule = 'lottery'\ntie = 1", "line 13: fields[0].tie: only the rule \"majority\""),
        (rule, "rule = 'lottery'\ncosts = [0, 1]", "line 13: fields[0].costs"),
        (rule, "rule = 'lottery'\nheader = true", "line 13: fields[0].header"),
        (rule, "rule = 'lottery'\nweights_file = 'w.csv'", "line 14: fields[0].weights: "),
        (
            rule,
            "matrix_file = 'absent.csv'",
            "line 12: fields[0].matrix_file: absent.csv: cannot read",
        ),
    ];
    for (old, new, message) in cases {
        let folder = Folder::with_game(&SMALL_GAME.replace(old, new));
        folder.run("solve game.toml").refuses(&[&format!("game.toml: {message}")]);
    }
}

#[test]
fn json_errors_are_as_precise() {
    let start = "{\"kind\": \"affine-vi\", \"matrix\": [[1]], \"offset\": [0],\n\"set\": {\n";
    let cases = [
        (r#""type": "ball", "size": "1"}}"#, "line 3: set.size: expected a whole number"),
        (r#""type": "ball", "size": 1, "trace": 1}}"#, "line 3: set.trace: unknown key"),
        (r#""type": "ball", "size": 1, "size": 2}}"#, "line 3: set.size: the key is given twice"),
        (r#""type": "ball", "size": 1, "radius": NaN}}"#, "NaN"),
        (r#""type": "ball", "size": 1}} []"#, "line 3: trailing characters"),
    ];
    for (rest, message) in cases {
        Folder::new()
            .with("p.json", format!("{start}{rest}"))
            .run("solve p.json")
            .refuses(&["p.json", message]);
    }
}

#[test]
fn letter_case_and_whole_floats_do_not_matter() {
    let game = SMALL_GAME.replace("majority", "MAJORITY").replace("allocation", "Allocation");
    Folder::with_game(&game.replace("= 6", "= 6.0"))
        .run("solve game.toml --json")
        .finds(SMALL_VALUE);
}

#[test]
fn each_kind_deserialises_by_itself_and_opens_no_files() {
    let game: Allocation = toml::from_str(SMALL_GAME).unwrap();
    assert_eq!(
        serde_json::from_str::<Allocation>(&serde_json::to_string(&game).unwrap()).unwrap(),
        game
    );
    assert_contains(
        &toml::from_str::<MatrixGame>(SMALL_GAME).unwrap_err().to_string(),
        &["expected \"matrix\""],
    );
    let attached = "kind = 'matrix'\nmatrix_file = 'Cargo.toml'";
    assert_contains(
        &toml::from_str::<Problem>(attached).unwrap_err().to_string(),
        &["read from a file"],
    );
    assert_contains(
        &parse_problem(attached, Format::Toml).unwrap_err().to_string(),
        &["read from a file"],
    );
}

#[test]
fn a_set_with_its_own_oracle_has_no_file_form() {
    let custom = Set::Custom(Set::simplex(2).oracle().unwrap());
    assert_contains(&serde_json::to_string(&custom).unwrap_err().to_string(), &["no file form"]);
}

#[test]
fn numbers_that_json_lacks_are_named() {
    for word in ["NaN", "Infinity", "-Infinity"] {
        Folder::new()
            .with("g.json", format!(r#"{{"kind": "matrix", "matrix": [[1, {word}]]}}"#))
            .run("solve g.json")
            .refuses(&["g.json: line 1: expected a finite number", word]);
    }
}
