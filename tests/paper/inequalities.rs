use approx::assert_abs_diff_eq;
use cantle::certificate::{Domain, Geometry};
use cantle::decomposition::Reduction;
use cantle::method::Answer;
use cantle::{AffineVi, Problem, Set, Status};
use clarabel::algebra::CscMatrix;
use clarabel::solver::{
    DefaultSettings, DefaultSolver, IPSolver, NonnegativeConeT, SolverStatus, ZeroConeT,
};

use crate::checks::{every_method, most, multiply, plus, product, solve_checked, transpose};
use crate::support::{dot, random_matrix, random_vector, seeded};

const SIZE: usize = 4;

/// A field Sη + s whose matrix is a skew one plus a singular positive semidefinite one.
fn monotone_field(seed: u64) -> (Vec<Vec<f64>>, Vec<f64>) {
    let rng = &mut seeded(seed);
    let (root, twist) = (random_matrix(rng, SIZE, 2), random_matrix(rng, SIZE, SIZE));
    let rows = product(&root, &transpose(&root)).into_iter().zip(&twist).zip(transpose(&twist));
    let matrix = rows.map(|((square, row), column)| plus(&plus(&square, 0.5, row), -0.5, &column));
    (matrix.collect(), plus(&[0.0; SIZE], 0.3, &random_vector(rng, SIZE)))
}

/// The largest ⟨Sy + s, η − y⟩ over the simplex, by a quadratic program.
fn weak_gap((matrix, offset): &(Vec<Vec<f64>>, Vec<f64>), point: &[f64]) -> f64 {
    let hessian: Vec<Vec<f64>> =
        matrix.iter().zip(transpose(matrix)).map(|(r, c)| plus(r, 1.0, &c)).collect();
    let costs = plus(offset, -1.0, &multiply(&transpose(matrix), point));
    let mut rows = vec![vec![1.0; SIZE]];
    rows.extend((0..SIZE).map(|i| (0..SIZE).map(|j| -f64::from(i == j)).collect()));
    let constants = [&[1.0][..], &[0.0; SIZE]].concat();
    let settings = DefaultSettings {
        verbose: false,
        tol_gap_abs: 1e-11,
        tol_gap_rel: 1e-11,
        ..DefaultSettings::default()
    };
    let (hessian, rows) = (CscMatrix::from(&hessian).to_triu(), CscMatrix::from(&rows));
    let cones = [ZeroConeT(1), NonnegativeConeT(SIZE)];
    let mut solver =
        DefaultSolver::new(&hessian, &costs, &rows, &constants, &cones, settings).unwrap();
    solver.solve();
    assert_eq!(solver.solution.status, SolverStatus::Solved);
    dot(offset, point) - solver.solution.obj_val
}

#[test]
fn an_affine_inequality_s_weak_gap_is_within_the_residual() {
    let set = Set::simplex(SIZE).oracle().unwrap();
    for seed in 0..2 {
        let field = monotone_field(seed);
        let gap = |answer: &Answer| weak_gap(&field, &answer.mixtures[0].mean(&*set));
        let affine = || Reduction::affine(set.clone(), &field.0, &field.1).unwrap();
        // Ψ(ξ) = Sξ + s is represented by A = S, a = s and G(η) = Sᵀη, for then η̄(ξ) = ξ.
        let (adjoint, ball) = (transpose(&field.0), Domain::ball(SIZE, 1.0).unwrap());
        let fenchel = Reduction::fenchel(set.clone(), &field.0, &field.1, ball, move |x| {
            multiply(&adjoint, x)
        });
        let (fenchel, on_simplex) =
            (fenchel.unwrap(), affine().on(Domain::simplex(SIZE).unwrap()).unwrap());
        for settings in every_method() {
            solve_checked(&affine(), &settings, gap);
            solve_checked(&fenchel, &settings, gap);
            solve_checked(&on_simplex, &settings.geometry(Geometry::Entropy), gap);
        }
    }
}

#[test]
fn an_affine_problem_reports_a_true_bound_at_any_scale() {
    let set = Set::simplex(SIZE).oracle().unwrap();
    for (seed, unit) in [(2, 1.0), (3, 1e-12), (4, 1e12)] {
        let field = monotone_field(seed);
        let scaled = |vector: &Vec<f64>| plus(&[0.0; SIZE], unit, vector);
        let problem = AffineVi::new(
            Set::simplex(SIZE),
            field.0.iter().map(scaled).collect(),
            scaled(&field.1),
        );
        for (settings, tolerance) in every_method().into_iter().zip([1e-9, 1e-9, 1e-6, 1e-2, 1e-2])
        {
            let solution =
                Problem::from(problem.clone()).solve(&settings.tolerance(tolerance)).unwrap();
            assert_eq!(solution.status, Status::Solved, "{solution:?}");
            let plays = solution.players[0].mixture.iter();
            let mixture: cantle::Mixture =
                plays.map(|play| (play.probability, play.strategy.clone())).collect();
            assert!(solution.gap <= solution.residual.unwrap());
            assert!(weak_gap(&field, &mixture.mean(&*set)) <= solution.gap / unit + 1e-13);
        }
    }
}

#[test]
fn a_skew_symmetric_inequality_s_gap_matches_enumeration() {
    let set = Set::simplex(7).oracle().unwrap();
    for seed in 0..3 {
        // With P = JQ for a rotation J, QᵀP is skew-symmetric.
        let rng = &mut seeded(seed);
        let (q, f) = (random_matrix(rng, 2, 7), plus(&[0.0; 7], 0.2, &random_vector(rng, 7)));
        let p = product(&[vec![0.0, 0.5], vec![-0.5, 0.0]], &q);
        let matrix = product(&transpose(&q), &p);
        let gap = |answer: &Answer| {
            let point = answer.mixtures[0].mean(&*set);
            let at_vertex = |k: usize| plus(&f, 2.0, &transpose(&matrix)[k]);
            most((0..7).map(|k| dot(&at_vertex(k), &point) - at_vertex(k)[k]))
        };
        let reduction = Reduction::skew_symmetric(set.clone(), &p, &q, &f).unwrap();
        for settings in every_method() {
            let report = solve_checked(&reduction, &settings, gap);
            assert_abs_diff_eq!(report.progress.gap, gap(&report.answer), epsilon = 1e-12);
        }
    }
}

#[test]
fn fields_that_are_not_monotone_or_not_skew_are_refused() {
    let set = || Set::simplex(2).oracle().unwrap();
    let saddle = [vec![1.0, 0.0], vec![0.0, -1e-6]];
    let error = Reduction::affine(set(), &saddle, &[0.0; 2]).unwrap_err();
    assert!(error.to_string().starts_with("matrix: is not monotone"));
    let error = Reduction::skew_symmetric(set(), &saddle, &saddle, &[0.0; 2]).unwrap_err();
    assert!(error.to_string().contains("not skew-symmetric"));
}
