use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use cantle::certificate::{Domain, Geometry};
use cantle::decomposition::Inequality;
use cantle::method::{self, Certifier, Evaluation, Field};
use cantle::{ErrorKind, Method, Settings, Status};

use crate::checks::{every_method, matrix_gap, multiply, plus, solve_checked, transpose};
use crate::support::{random_matrix, random_vector, seeded};

/// The field of the game zᵀSw on two simplices. Each entry is at most 1.
fn simplex_game(s: &[Vec<f64>]) -> impl Field {
    let domain = Domain::simplex(s[0].len()).unwrap().times(Domain::simplex(s.len()).unwrap());
    Inequality::new(domain, move |point: &[f64]| {
        let (w, z) = point.split_at(s[0].len());
        let losses = multiply(s, w).into_iter().map(|gain| -gain);
        Ok(Evaluation::new(multiply(&transpose(s), z).into_iter().chain(losses).collect()))
    })
}

/// A subgradient field of the l1 distance from `target`.
fn distance_from(target: Vec<f64>, domain: Domain) -> impl Field {
    Inequality::new(domain, move |point: &[f64]| {
        Ok(Evaluation::new(plus(point, -1.0, &target).iter().map(|x| x.signum()).collect()))
    })
}

/// The steps and the residual at each checkpoint.
fn residuals(field: &dyn Field, settings: &Settings) -> Vec<(f64, f64)> {
    let mut trace = Vec::new();
    let observed = method::solve_observed(field, settings, |progress, _| {
        trace.push((progress.iterations as f64, progress.gap));
        ControlFlow::Continue(())
    });
    observed.unwrap();
    trace
}

#[test]
fn every_method_solves_a_game_on_simplices_in_both_geometries() {
    for seed in 0..4 {
        let s = random_matrix(&mut seeded(seed), 3, 4);
        let geometry = [Geometry::Euclidean, Geometry::Entropy][seed as usize % 2];
        for settings in every_method() {
            solve_checked(&simplex_game(&s), &settings.geometry(geometry), |answer| {
                matrix_gap(&s, &answer.point[..4], &answer.point[4..])
            });
        }
    }
}

#[test]
fn every_method_finds_the_nearest_point_of_a_box_of_any_dimension() {
    let (lower, upper, target) = ([-1.0, 0.25, 0.0], [0.5, 0.25, 0.5], [0.3, 0.0, 2.0]);
    for size in 0..=3 {
        let domain = Domain::box_between(&lower[..size], &upper[..size]).unwrap();
        let field = distance_from(target[..size].to_vec(), domain);
        for settings in every_method() {
            solve_checked(&field, &settings, |answer| {
                answer.point.iter().zip([0.3, 0.25, 0.5]).map(|(x, best)| (x - best).abs()).sum()
            });
        }
    }
}

#[test]
fn the_ellipsoid_method_s_own_certificate_is_within_its_bound() {
    for seed in 0..6 {
        let size = 2 + seed as usize;
        let n = size as f64;
        let field =
            distance_from(random_vector(&mut seeded(seed), size), Domain::ball(size, 1.0).unwrap());
        let settings =
            Settings::default().method(Method::Ellipsoid).certifier(Certifier::BackwardPass);
        let trace = residuals(&field, &settings.gap(1e-7));
        for &(steps, residual) in &trace {
            // The field varies by at most V = 2√n, and the thinnest half-axis is at most this.
            let thinnest = (-steps / (2.0 * n * n)).exp();
            assert!(residual <= 2.0 * n.sqrt() * thinnest / (1.0 - thinnest));
        }
        assert!(trace.last().unwrap().1 <= 1e-7);
    }
}

#[test]
fn the_first_order_methods_are_within_their_bounds() {
    let s = random_matrix(&mut seeded(1), 5, 6);
    let game = simplex_game(&s);
    for (geometry, strength) in
        [(Geometry::Euclidean, 11_f64.sqrt()), (Geometry::Entropy, 2_f64.sqrt())]
    {
        let size = geometry.radius(game.domain()) * strength;
        let run = |method| Settings::default().method(method).geometry(geometry).gap(1e-6);
        for horizon in [1, 10, 3000] {
            let trace = residuals(
                &game,
                &run(Method::MirrorDescent).horizon(horizon).max_iterations(horizon),
            );
            assert!(trace.last().unwrap().1 <= size / (horizon as f64).sqrt());
        }
        let runs = [
            (run(Method::Nerml).memory(1), 11.43),
            (run(Method::Nerml).memory(5), 11.43),
            (run(Method::Level), 228.0),
        ];
        for (settings, constant) in runs {
            for (steps, residual) in residuals(&game, &settings.max_iterations(200)) {
                assert!(steps <= 1.0 + constant * (size / residual).powi(2));
            }
        }
    }
}

#[test]
fn memory_speeds_nerml_up() {
    let field = distance_from(vec![0.1, -0.2, 0.3], Domain::ball(3, 1.0).unwrap());
    let run = |memory| Settings::default().method(Method::Nerml).memory(memory).max_iterations(150);
    let [short, long] = [1, 8].map(|memory| method::solve(&field, &run(memory)).unwrap().answer);
    assert!(long.residual < short.residual / 10.0, "{short:?}, {long:?}");
}

#[test]
fn nerml_takes_the_same_path_when_its_field_is_set_in_a_larger_ball() {
    let target = [0.1, -0.2, 0.3];
    let residual = |size: usize| {
        let field = Inequality::new(Domain::ball(size, 1.0).unwrap(), |point: &[f64]| {
            let mut value = vec![point[1] - target[1], target[0] - point[0], point[2] - target[2]];
            value.resize(size, 0.0);
            Ok(Evaluation::new(value))
        });
        let settings = Settings::default().method(Method::Nerml).max_iterations(6);
        method::solve(&field, &settings).unwrap().answer.residual
    };
    assert!((residual(2000) / residual(3) - 1.0).abs() < 1e-3);
}

#[test]
fn an_unreachable_target_ends_as_stalled() {
    let inexact = Inequality::new(Domain::ball(2, 1.0).unwrap(), |point: &[f64]| {
        Ok(Evaluation::new(vec![point[1] - 0.1, 0.3 - point[0]]).error(0.01))
    });
    for method in [Method::Ellipsoid, Method::Level, Method::MirrorDescent] {
        let report = method::solve(&inexact, &Settings::default().method(method)).unwrap();
        assert_eq!(report.status, Status::Stalled);
        assert!((0.01 - 1e-12..0.02).contains(&report.answer.residual), "{report:?}");
    }
}

#[test]
fn a_run_that_is_stopped_at_once_still_answers() {
    let field = distance_from(vec![0.1, 0.2], Domain::ball(2, 1.0).unwrap());
    for settings in every_method() {
        let stopped = settings.interrupt(Arc::new(AtomicBool::new(true)));
        let report = method::solve(&field, &stopped).unwrap();
        assert_eq!((report.status, report.answer.point), (Status::Interrupted, vec![0.0; 2]));
        assert_eq!(report.progress.gap, 2_f64.sqrt());
    }
}

#[test]
fn bad_fields_and_settings_are_errors() {
    let failure = |size: usize, value: Vec<f64>, settings: Settings| {
        let domain = Domain::ball(size, 1.0).unwrap();
        let field = Inequality::new(domain, move |_: &[f64]| Ok(Evaluation::new(value.clone())));
        method::solve(&field, &settings).unwrap_err()
    };
    let default = Settings::default;
    assert!(failure(2, vec![1.0], default()).to_string().contains("has 1 entries"));
    assert!(failure(1, vec![f64::NAN], default()).to_string().contains("NaN"));
    assert!(failure(1, vec![1.0], default().memory(0)).to_string().contains("memory"));
    assert!(failure(1, vec![1.0], default().horizon(0)).to_string().contains("horizon"));
    for (size, method) in [(1, Method::Proximal), (500, Method::Ellipsoid), (500, Method::Level)] {
        assert_eq!(
            failure(size, vec![1.0; size], default().method(method)).kind(),
            ErrorKind::Unsuitable
        );
    }
}
