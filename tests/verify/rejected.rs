//! Typed and tampered solutions, and what is said of each.

use cantle::verify::{Claim, respond, verify};
use cantle::{
    AffineVi, Allocation, Atom, Contender, Fields, GapKind, MatrixGame, Payoff, Problem, Set,
    Settings,
};
use serde_json::{Value, json};

use crate::{mixture, solitaire};

fn posts() -> Problem {
    let players = [Contender::new("raider", 3), Contender::new("guard", 4).spend_all(true)];
    let gate = Fields::new(Payoff::majority(), [2.0]).names(["gate"]).caps([2, 2]).costs([1, 2]);
    let wall =
        Fields::new(Payoff::majority(), [1.0]).names(["wall"]).stakes(vec![vec![1.0], vec![3.0]]);
    Allocation::new(players, [gate, wall]).into()
}

/// A file of [`posts`] in which all is true, with the value at `pointer` replaced.
fn edited(pointer: &str, value: Value) -> Claim {
    let mut file = json!({
        "status": "stalled", "value": 1.0, "lower": 1.0, "upper": 1.0, "gap": 0.0,
        "fields": ["gate", "wall"],
        "players": [
            { "name": "raider", "payoff": 1.0, "regret": 0.0,
              "mixture": [{ "probability": 1, "strategy": [2, 1], "modes": [0, 0] }] },
            { "mixture": [{ "probability": 1, "strategy": [1, 2] }] },
        ],
    });
    *file.pointer_mut(pointer).unwrap() = value;
    serde_json::from_value(file).unwrap()
}

#[test]
fn true_claims_are_confirmed_by_name() {
    let verdict = verify(&posts(), &edited("/lower", json!(-5))).unwrap();
    assert_eq!(
        verdict.confirmed,
        ["lower", "value", "upper", "gap", "players[0].payoff", "players[0].regret"]
    );
    assert!(verdict.verified && verdict.notes.is_empty());
}

#[test]
fn a_typed_plan_gets_its_best_replies() {
    let typed = r#"{ "players": [
        { "mixture": [{ "probability": 1, "strategy": [0, 3], "modes": [0, 1] }] },
        { "mixture": [{ "probability": 1, "strategy": [2, 0] }] } ] }"#;
    let response = respond(&posts(), &serde_json::from_str(typed).unwrap()).unwrap();
    let expected = json!({ "players": [
        { "name": "raider", "payoff": 1.0, "regret": 2.0, "strategy": [2, 1], "modes": [0, 1] },
        { "name": "guard", "payoff": -1.0, "regret": 4.0, "strategy": [0, 4], "modes": [0, 0] },
    ] });
    assert_eq!(serde_json::to_value(response).unwrap(), expected);
}

#[test]
fn infeasible_or_misnamed_mixtures_fail_and_get_no_response() {
    let cases = [
        (
            "/players/0/mixture/0/strategy",
            json!([2, 2]),
            r#"players[0].mixture[0] ("raider"): the strategy spends 4, over the budget of 3"#,
        ),
        ("/players/0/mixture/0/strategy", json!([3, 0]), r#"puts 3 on "gate", over the cap of 2"#),
        ("/players/0/mixture/0/strategy", json!([1, usize::MAX]), "over the budget of 3"),
        ("/players/0/mixture/0/strategy", json!([3]), "has length 1, not 2"),
        (
            "/players/0/mixture/0/strategy",
            json!({ "point": [2, 1] }),
            "must be a list of whole numbers",
        ),
        (
            "/players/1/mixture/0/strategy",
            json!([1, 1]),
            r#"("guard"): the strategy spends 3, but must spend all of 4"#,
        ),
        ("/players/0/mixture/0/modes", json!([0, 2]), r#""wall" has no mode 2"#),
        ("/players/0/mixture/0/modes", json!([0]), "1 modes for 2 fields"),
        ("/players/0/mixture/0/probability", json!(-1), "-1.0 is not a probability"),
        ("/players/0/mixture/0/probability", json!(1.000_000_002), "sum to 1.000000002, not 1"),
        (
            "/players/1/mixture",
            json!([]),
            r#"players[1].mixture ("guard"): the probabilities sum to 0.0"#,
        ),
        ("/players", json!([]), "players: the solution has 0, but the problem has 2"),
        (
            "/players/0/name",
            json!("guard"),
            r#"players[0].name: "guard" is "raider" in the problem"#,
        ),
        ("/fields/1", json!("moat"), r#"fields[1]: "moat" is "wall" in the problem"#),
        ("/fields", json!(["gate"]), "1 names for 2 fields"),
    ];
    for (pointer, value, cause) in cases {
        let claim = edited(pointer, value);
        let error = respond(&posts(), &claim).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
        let verdict = verify(&posts(), &claim).unwrap();
        assert_eq!((verdict.verified, verdict.failures), (false, vec![error]));
    }
}

#[test]
fn each_false_number_is_named_with_its_error() {
    let cases = [
        ("/lower", 1.000_000_1, "lower: the claimed 1.0000001 is 1.00e-7 above the recomputed 1.0"),
        (
            "/upper",
            1.0 - 2.0 * f64::EPSILON,
            "upper: the claimed 0.9999999999999996 is 4.44e-16 below the recomputed 1.0",
        ),
        ("/gap", -1e-300, "gap: the claimed -1e-300 is 1.00e-300 below the recomputed 0.0"),
        (
            "/value",
            0.999_999_999_9,
            "value: the claimed 0.9999999999 is 1.00e-10 away from the recomputed 1.0",
        ),
        (
            "/players/0/payoff",
            2.0,
            "players[0].payoff: the claimed 2.0 is 1.00e0 away from the recomputed 1.0",
        ),
        (
            "/players/0/regret",
            -0.5,
            "players[0].regret: the claimed -0.5 is 5.00e-1 below the recomputed 0.0",
        ),
    ];
    for (pointer, number, failure) in cases {
        assert_eq!(verify(&posts(), &edited(pointer, json!(number))).unwrap().failures, [failure]);
    }
    let mut claim = edited("/lower", json!(1.0_f64.next_up()));
    claim.gap = Some(f64::NAN);
    let failures = verify(&posts(), &claim).unwrap().failures;
    assert_eq!(failures, ["gap: the claimed NaN is not a finite number"]);
}

#[test]
fn shifted_probabilities_and_labels_of_a_solution_fail() {
    let game = MatrixGame::new(vec![vec![3.0, -1.0], vec![-2.0, 1.0]]).row_labels(["up", "down"]);
    let problem = Problem::from(game);
    let honest = Claim::from(&problem.solve(&Settings::default()).unwrap());
    assert!(verify(&problem, &honest).unwrap().verified);

    let mut claim = honest.clone();
    claim.players[0].mixture[0].probability += 1e-7;
    claim.players[0].mixture[1].probability -= 1e-7;
    let verdict = verify(&problem, &claim).unwrap();
    assert!(verdict.failures[0].starts_with("lower: "), "{verdict:?}");
    assert!(verdict.failures.last().unwrap().starts_with("gap: "), "{verdict:?}");
    assert!(verdict.confirmed.contains(&"upper".to_owned()));

    claim = honest;
    claim.players[0].mixture[0].label = Some("up".into());
    let failures = verify(&problem, &claim).unwrap().failures;
    assert_eq!(failures, [r#"players[0].mixture[0] ("row"): "up" is "down" in the problem"#]);
}

#[test]
fn only_an_inequality_may_claim_a_residual_below_its_strong_gap() {
    let identity = vec![vec![1.0, 0.0], vec![0.0, 1.0]];
    let inequality = Problem::from(AffineVi::new(Set::simplex(2), identity.clone(), [0.0; 2]));
    let mut claim = Claim::new([mixture(&[(1.0, &[0])])]);
    claim.gap = Some(0.5);
    assert!(!verify(&inequality, &claim).unwrap().verified);

    claim.gap_kind = Some(GapKind::Residual);
    let verdict = verify(&inequality, &claim).unwrap();
    assert_eq!((verdict.verified, verdict.gap, verdict.confirmed.len()), (true, Some(1.0), 0));
    assert!(verdict.notes[0].contains("residual"));

    // At y = (1 − t, t), ⟨F(y), η − y⟩ is t − 2t², so the weak gap is 1/8.
    for (gap, holds) in [(0.125, true), (0.124_999_999, false), (0.0, false)] {
        let mut claim = claim.clone();
        (claim.gap, claim.residual) = (Some(gap), Some(gap));
        let failures = verify(&inequality, &claim).unwrap().failures;
        assert_eq!(failures.len(), if holds { 0 } else { 2 }, "{failures:?}");
        assert!(failures.iter().all(|failure| failure.ends_with("at least 0.125")));
    }

    claim.lower = Some(0.0);
    let failures = verify(&inequality, &claim).unwrap().failures;
    assert_eq!(failures, ["lower: only a game of two players has one"]);

    claim.players.push(claim.players[0].clone());
    let failures = verify(&MatrixGame::new(identity).into(), &claim).unwrap().failures;
    assert!(failures[0].starts_with("gap: "), "{failures:?}");
}

#[test]
fn without_curvature_a_residual_must_cover_the_strong_gap() {
    let rotation = vec![vec![0.0, 1.0], vec![-1.0, 0.0]];
    let inequality = Problem::from(AffineVi::new(Set::simplex(2), rotation, [3.0, 1.0]));
    let mut claim = Claim::new([mixture(&[(0.5, &[0]), (0.5, &[1])])]);
    for (residual, holds) in [(1.5, true), (1.499_999, false)] {
        claim.residual = Some(residual);
        assert_eq!(verify(&inequality, &claim).unwrap().verified, holds);
    }
}

#[test]
fn a_custom_set_or_an_invalid_problem_is_an_error() {
    let custom = Set::Custom(Set::simplex(1).oracle().unwrap());
    let (problem, claim) = solitaire(custom, &[1.0], Atom::Indices(vec![0]));
    let error = verify(&problem, &claim).unwrap_err().to_string();
    assert!(error.starts_with("players[0].set: a custom set cannot be verified"), "{error}");
    assert!(verify(&MatrixGame::new(vec![vec![f64::NAN]]).into(), &claim).is_err());
}
