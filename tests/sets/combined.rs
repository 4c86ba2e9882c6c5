//! Products and linear images, against the lists of their parts.

use approx::assert_abs_diff_eq;
use cantle::oracle::{LinearImage, Product};
use cantle::{Atom, Oracle, Set};

use crate::cases::{FINITE, Listed, MAGNITUDES, dense, directions, least, norm, oracle, times};
use crate::support::{Rng, dot, random_matrix, random_vector, seeded};

/// The image of a product of two random finite sets, and all its points.
pub(crate) fn image_of_product(rng: &mut Rng, kinds: [usize; 2]) -> (LinearImage, Vec<Vec<f64>>) {
    let [first, second]: [Listed; 2] = kinds.map(|kind| FINITE[kind % FINITE.len()](rng));
    let product = Product::new([oracle(&first.set), oracle(&second.set)]);
    let matrix = random_matrix(rng, 3, product.dimension());
    let mut points = Vec::new();
    for (_, x) in &first.strategies {
        for (_, y) in &second.strategies {
            points.push(matrix.iter().map(|row| dot(row, &[&x[..], y].concat())).collect());
        }
    }
    (LinearImage::new(oracle(&Set::custom(product)), &matrix).unwrap(), points)
}

#[test]
fn an_image_of_a_product_agrees_with_enumeration() {
    let mut rng = seeded(9);
    for kind in 0..64 {
        let (image, points) = image_of_product(&mut rng, [kind, kind / 8]);
        assert_eq!(image.count(), Some(points.len().to_string()));
        assert!(points.iter().all(|point| norm(point) <= image.radius()));
        for direction in directions(&mut rng, 3) {
            let best = least(points.iter().map(|point| dot(point, &direction)));
            for magnitude in MAGNITUDES {
                let point = dense(&image, &image.minimize(&times(&direction, magnitude)));
                assert_abs_diff_eq!(dot(&point, &direction), best, epsilon = 1e-12);
            }
        }
    }
}

#[test]
fn a_product_projects_part_by_part_with_few_atoms() {
    let sets = [Set::simplex(5), Set::ball(2, 0.1), Set::spectrahedron(3, 1.0), Set::simplex(4)];
    let factors = sets.each_ref().map(oracle);
    let product = Product::new(factors.clone());
    assert_abs_diff_eq!(product.radius(), 3.01_f64.sqrt(), epsilon = 1e-15);
    assert_eq!(product.count(), None);
    let mut rng = seeded(10);
    for _ in 0..50 {
        let (mut point, mut nearest, mut atoms) = (Vec::new(), Vec::new(), 0);
        for factor in &factors {
            let part = times(&random_vector(&mut rng, factor.dimension()), 0.4);
            let mixture = factor.project(&part).unwrap();
            atoms += mixture.entries().len();
            nearest.extend(mixture.mean(&**factor));
            point.extend(part);
        }
        let mixture = product.project(&point).unwrap();
        assert!(mixture.entries().len() <= atoms);
        assert_abs_diff_eq!(mixture.mean(&product)[..], nearest[..], epsilon = 1e-14);
    }
    let partly = Product::new([Set::simplex(2), Set::subset(3, 2)].each_ref().map(oracle));
    assert_eq!(partly.project(&[0.0; 5]), None);
}

/// The interval [0, 1], whose oracle always answers 0 and owns up to it.
pub(crate) struct Lazy;

impl Oracle for Lazy {
    fn dimension(&self) -> usize {
        1
    }

    fn minimize(&self, _: &[f64]) -> Atom {
        Atom::Indices(vec![0])
    }

    fn features(&self, _: &Atom) -> Vec<(usize, f64)> {
        Vec::new()
    }

    fn error(&self, direction: &[f64], _: &Atom) -> f64 {
        (-direction[0]).max(0.0)
    }
}

#[test]
fn errors_carry_through_products_and_images() {
    let lazy = oracle(&Set::custom(Lazy));
    assert_eq!(lazy.radius(), 1.0);
    let square = oracle(&Set::custom(Product::new([lazy.clone(), lazy])));
    let image = LinearImage::new(square, &[vec![2.0, 3.0]]).unwrap();
    let error = image.error(&[-10.0], &image.minimize(&[-10.0]));
    assert!((50.0..50.0 + 1e-12).contains(&error), "{error}");
}
