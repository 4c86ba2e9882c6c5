//! `--output` and `--trace`, and what may go wrong in writing.

use std::process::Stdio;

use crate::shell::{Folder, Run, SMALL_GAME, csv_rows, number};

#[test]
fn the_file_holds_what_is_printed() {
    let folder = Folder::with_game(SMALL_GAME).with("s.json", "an older answer");
    assert_eq!(
        folder.run("solve game.toml --json --output s.json").exits(0).output,
        folder.read("s.json")
    );
    assert_eq!(folder.names(), ["game.toml", "s.json"]);
}

#[test]
fn the_table_has_every_strategy_and_no_formulas() {
    let game = SMALL_GAME
        .replace("north", "=1+1")
        .replace("centre", "süd, \\\"x\\\"")
        .replace("attacker", "@a");
    let folder = Folder::with_game(&game);
    let solution = folder.run("solve game.toml --json --output s.CSV").exits(0).json();
    let rows = csv_rows(folder.read("s.CSV").strip_prefix('\u{FEFF}').unwrap());
    assert_eq!(rows[0], ["player", "probability", "'=1+1", "süd, \"x\"", "south"]);
    let mixture = |player: usize| solution["players"][player]["mixture"].as_array().unwrap();
    assert_eq!(rows.len(), 1 + mixture(0).len() + mixture(1).len());
    for (row, play) in rows[1..].iter().zip(mixture(0)) {
        assert_eq!((row[0].as_str(), row[1].parse()), ("'@a", Ok(number(&play["probability"]))));
        assert_eq!(format!("[{}]", row[2..].join(",")), play["strategy"].to_string());
    }
}

#[test]
fn the_table_has_modes_and_labels_where_the_game_does() {
    let folder = Folder::with_game(&format!("{SMALL_GAME}stakes = [[1, 2], [2, 4]]"))
        .with("m.csv", "-x,2\n+y,1\n");
    folder.run("solve game.toml -o s.csv").exits(0);
    assert_eq!(
        csv_rows(&folder.read("s.csv"))[0][5..],
        ["north mode", "centre mode", "south mode"]
    );
    folder.run("solve m.csv -o s.csv").exits(0);
    assert_eq!(
        folder.read("s.csv"),
        "player,probability,strategy,label\nrow,1.0,[0],'-x\ncolumn,1.0,[0],\n"
    );
}

#[test]
fn the_trace_ends_at_the_answer() {
    let folder = Folder::with_game(SMALL_GAME);
    let solution = folder.run("solve game.toml --json --trace t.csv").exits(0).json();
    let rows = csv_rows(&folder.read("t.csv"));
    assert_eq!(
        rows[0],
        ["iterations", "oracle_calls", "seconds", "gap", "lower", "upper", "residual"]
    );
    assert!(rows.len() > 2);
    assert_eq!(rows[rows.len() - 1][3].parse(), Ok(number(&solution["gap"])));
}

#[test]
fn an_unwritable_path_is_reported_before_solving() {
    // Solving would complain of the names instead.
    let folder = Folder::with_game(&SMALL_GAME.replace("[1, 1, 1]", "[1]")).with("folder/file", "");
    for option in
        ["--output absent/s.json", "--trace folder", "--plot game.toml/p.svg", "--output new/"]
    {
        let path = option.split_once(' ').unwrap().1;
        folder
            .run(&format!("solve game.toml {option}"))
            .refuses(&[&format!("{path}: cannot write")]);
    }
    folder.run("solve game.toml --plot p.png").refuses(&["p.png", ".svg"]);
    folder.run("solve game.toml --output s.json").refuses(&["names"]);
    assert_eq!(folder.names(), ["folder", "game.toml"]);
}

#[test]
fn no_input_is_overwritten_and_no_output_twice() {
    let folder = Folder::with_game("kind = 'matrix'\nmatrix_file = 'm.csv'").with("m.csv", "1,2\n");
    for options in [
        "m.csv -o ./m.csv",
        "game.toml --trace m.csv",
        "game.toml -o game.toml",
        "m.csv -o x.csv --trace x.csv",
    ] {
        folder.run(&format!("solve {options}")).refuses(&["also reads or writes"]);
    }
    assert_eq!(folder.read("m.csv"), "1,2\n");
}

#[cfg(unix)]
#[test]
fn outputs_have_ordinary_permissions_and_follow_links() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::with_game(SMALL_GAME).with("private.csv", "");
    let mode = |name| fs::metadata(folder.path(name)).unwrap().permissions().mode() & 0o777;
    fs::set_permissions(folder.path("private.csv"), Permissions::from_mode(0o640)).unwrap();
    symlink("private.csv", folder.path("link.csv")).unwrap();
    symlink("game.toml", folder.path("alias.json")).unwrap();
    folder.run("solve game.toml --output s.json --trace link.csv").exits(0);
    assert_eq!((mode("s.json"), mode("private.csv")), (mode("game.toml"), 0o640));
    assert!(
        folder.path("link.csv").is_symlink()
            && folder.read("private.csv").starts_with("iterations")
    );
    folder.run("solve game.toml --output alias.json").refuses(&["also reads or writes"]);
    folder.run("solve game.toml --trace /dev/stdout").exits(0).prints(&["oracle_calls,", "value"]);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let folder = Folder::with_game(SMALL_GAME);
    let endless = "sample s.json --count 1000000000000";
    for arguments in [
        "solve game.toml -o s.json",
        "verify game.toml s.json",
        endless,
        "example",
        "completions bash",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = folder.command(arguments).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!(Run::from(run).exits(0).messages, "");
    }
}
