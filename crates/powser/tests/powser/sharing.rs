//! A factor that the rows of a batch have in common.

use powser::Context;
use powser::algos::{Counting, Engine, Method};
use powser::transform::Reals;
use powser::transform::backends::Radix2;

#[test]
fn a_shared_factor_is_transformed_once_on_either_side() {
    let mut engine = Engine::new(Counting::new(Radix2::<Reals>::new()));
    let (kernel, row, mut out) = (vec![1.0; 256], vec![2.0; 256], vec![0.0; 511]);
    engine.set_shared(&kernel);
    for (f, g) in [(&kernel, &row), (&row, &kernel), (&row, &kernel)] {
        engine.mul(f, g, Method::AUTO, &mut out).unwrap();
        assert_eq!(out[255].round(), 512.0);
    }
    assert_eq!(engine.transform().take().at(512).total(), 1 + 3 * 2);
}

#[test]
fn a_factor_is_forgotten_when_the_sharing_ends() {
    let mut context = Context::modular(998_244_353).unwrap();
    let (mut kernel, row, mut out) = (vec![1; 500], vec![1; 500], vec![0; 500]);
    context.sharing(&kernel, |context| context.mul(&kernel, &row, &mut out)).unwrap();
    kernel.fill(3);
    context.mul(&kernel, &row, &mut out).unwrap();
    assert!(out.into_iter().eq((1..=500).map(|k| 3 * k)));
}
