use std::cell::RefCell;

use approx::assert_abs_diff_eq;
use cantle::certificate::{Domain, Protocol, compress};
use cantle::decomposition::Inequality;
use cantle::method::{self, Certifier, Evaluation};
use cantle::{Atom, Method, Mixture, Set, Settings};
use rand::RngExt;

use crate::checks::{most, multiply, plus};
use crate::support::{dot, lp_value, random_matrix, random_vector, seeded, tuples};

#[test]
fn the_residual_matches_a_closed_form_on_a_product() {
    let domain = Domain::ball(2, 2.0).unwrap().times(Domain::box_between(&[0.0], &[3.0]).unwrap());
    let mut protocol = Protocol::new(domain.times(Domain::simplex(2).unwrap()));
    protocol.push(&[1.0, 0.0, 1.0, 0.5, 0.5], &[6.0, 0.0, -4.0, 2.0, 0.0]).unwrap();
    protocol.push(&[0.0, 1.0, 3.0, 1.0, 0.0], &[0.0, 8.0, 2.0, 0.0, 4.0]).unwrap();
    let certificate = protocol.certificate(&[2.0, 2.0]).unwrap();
    // The mean of ⟨F, x⟩ is 8.5, and the mean field is (3, 4; -1; 1, 2).
    assert_abs_diff_eq!(certificate.residual(), 8.5 + 2.0 * 5.0 + 3.0 - 1.0);
    assert_eq!(certificate.point(), [0.5, 0.5, 2.0, 0.75, 0.25]);
}

/// On a polytope, the least residual is the value of a game between vertices and steps.
#[test]
fn the_best_certificate_matches_a_linear_program_at_any_scale() {
    let vertices = tuples(&[2, 2, 3]).into_iter().map(|choice| {
        let corner = choice[..2].iter().map(|&side| side as f64 * 2.0 - 1.0);
        corner.chain((0..3).map(|k| f64::from(k == choice[2]))).collect()
    });
    let vertices: Vec<Vec<f64>> = vertices.collect();
    for seed in 0..20 {
        let (rng, unit) = (&mut seeded(seed), [1.0, 1e-12, 1e12][seed as usize % 3]);
        let square = Domain::box_between(&[-1.0; 2], &[1.0; 2]).unwrap();
        let mut protocol = Protocol::new(square.times(Domain::simplex(3).unwrap()));
        let mut heights = vec![Vec::new(); vertices.len()];
        for _ in 0..1 + 5 * seed {
            let share = rng.random_range(0.0..0.5);
            let point = [random_vector(rng, 2), vec![share, 0.5, 0.5 - share]].concat();
            let value = plus(&point, 0.2, &random_vector(rng, 5));
            protocol.push(&point, &plus(&[0.0; 5], unit, &value)).unwrap();
            for (row, vertex) in heights.iter_mut().zip(&vertices) {
                row.push(dot(&value, &plus(&point, -1.0, vertex)));
            }
        }
        let best = protocol.best_certificate().unwrap();
        assert_abs_diff_eq!(best.residual() / unit, lp_value(&heights), epsilon = 1e-6);
        let attained = most(multiply(&heights, best.weights()));
        assert_abs_diff_eq!(best.residual() / unit, attained, epsilon = 1e-12);
        assert!(best.weights().iter().filter(|weight| **weight > 0.0).count() <= 6);
    }
}

#[test]
fn the_best_certificate_is_no_worse_than_any_method_s_own() {
    for (seed, method) in [Method::Ellipsoid, Method::MirrorDescent, Method::Nerml, Method::Level]
        .into_iter()
        .enumerate()
    {
        let target = random_vector(&mut seeded(seed as u64), 4);
        let domain = Domain::ball(2, 1.0).unwrap().times(Domain::ball(2, 2.0).unwrap());
        let protocol = RefCell::new(Protocol::new(domain.clone()));
        let field = Inequality::new(domain, |point: &[f64]| {
            let value: Vec<f64> = plus(point, -0.5, &target).iter().map(|x| x.signum()).collect();
            protocol.borrow_mut().push(point, &value)?;
            Ok(Evaluation::new(value))
        });
        let settings = Settings::default().method(method).certifier(Certifier::BackwardPass);
        let own = method::solve(&field, &settings.gap(1e-5).max_iterations(150)).unwrap();
        let best = protocol.borrow().best_certificate().unwrap().residual();
        assert!(0.0 <= best && best <= own.answer.residual * 1.001, "{method}: {best}, {own:?}");
    }
}

#[test]
fn compression_keeps_the_features_with_at_most_k_plus_one_atoms() {
    for seed in 0..60 {
        let (rng, size) = (&mut seeded(seed), 1 + seed as usize % 12);
        let mut columns = random_matrix(rng, 300, size);
        for column in &mut columns {
            let t = column[0];
            for (k, entry) in column.iter_mut().enumerate() {
                // Generic, nearly dependent, much repeated, and of very different sizes.
                *entry = [*entry, t.powi(k as i32), entry.round(), *entry * 1e3_f64.powi(k as i32)]
                    [seed as usize / 15];
            }
        }
        let sizes: Vec<f64> = (0..size).map(|k| most(columns.iter().map(|c| c[k].abs()))).collect();
        let oracle = Set::columns(columns).oracle().unwrap();
        let weighted =
            (0..300).map(|k| (rng.random_range(-20.0..0.0_f64).exp(), Atom::Indices(vec![k])));
        let long: Mixture = weighted.collect();
        let short = compress(&long, &*oracle);
        assert!(short.entries().len() <= size + 1);
        let errors = plus(&short.mean(&*oracle), -1.0, &long.mean(&*oracle));
        assert!(
            errors.iter().zip(sizes).all(|(error, size)| error.abs() <= 1e-12 * size),
            "{errors:?}"
        );
    }
}

#[test]
fn bad_domains_protocols_and_weights_are_errors() {
    assert!(Domain::ball(2, 0.0).is_err() && Domain::ball(2, f64::NAN).is_err());
    assert!(
        Domain::box_between(&[1.0], &[0.0]).is_err() && Domain::box_between(&[], &[0.0]).is_err()
    );
    assert!(Domain::simplex(0).is_err());
    let mut protocol = Protocol::new(Domain::simplex(2).unwrap());
    assert!(protocol.best_certificate().is_err());
    assert!(protocol.push(&[0.5, 0.6], &[0.0, 0.0]).unwrap_err().to_string().contains("outside"));
    assert!(protocol.push(&[0.5, 0.5], &[0.0]).is_err());
    assert!(protocol.push(&[0.5, 0.5], &[0.0, f64::INFINITY]).is_err());
    protocol.push(&[0.5, 0.5], &[0.0, 1.0]).unwrap();
    for weights in [&[][..], &[0.0], &[-1.0], &[f64::NAN], &[f64::INFINITY]] {
        assert!(protocol.certificate(weights).is_err());
    }
}
