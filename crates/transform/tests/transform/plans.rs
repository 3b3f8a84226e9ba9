//! The memory that plans hold, against what the allocator saw.

use allocation_counter::measure;
use approx::assert_relative_eq;
use powser_transform::backends::{Ntt, Simd};
use powser_transform::{AnyTransform, Modular, Reals, Shape, Transform};

use crate::backends::real_backends;

/// Plans of these shapes, and the bytes that stayed allocated.
fn plan_all<T: Transform>(backend: &T, shapes: &[Shape]) -> (Vec<T::Plan>, i64) {
    let mut plans = Vec::with_capacity(shapes.len());
    let live = measure(|| plans.extend(shapes.iter().map(|&shape| backend.plan(shape).unwrap())));
    (plans, live.bytes_current)
}

fn reported<T: Transform>(backend: &T, plans: &[T::Plan]) -> f64 {
    plans.iter().map(|plan| backend.plan_bytes(plan) as f64).sum()
}

#[test]
fn every_float_back_end_reports_what_its_plans_hold() {
    for backend in real_backends().into_iter().chain([AnyTransform::new(Simd::<Reals>::new())]) {
        // The last four are for Rader's and Bluestein's algorithms, which are only estimated.
        let smooth = [1 << 15, 3 << 14, 5 << 13, 59_049].map(|len| (len, 0.05));
        let rough = [40_961, 50_021, 8 * 10_007, 211 * 223].map(|len| (len, 0.25));
        for (len, tolerance) in smooth.into_iter().chain(rough) {
            let (plans, live) = plan_all(&backend, &[Shape::new(backend.next_len(len).unwrap())]);
            assert_relative_eq!(reported(&backend, &plans), live as f64, max_relative = tolerance);
        }
    }
}

#[test]
fn the_tables_of_the_ntt_count_once_and_go_with_its_last_plan() {
    for modulus in [998_244_353, 1_000_000_007, u64::MAX] {
        let ntt = AnyTransform::new(Ntt::new(Modular::new(modulus).unwrap()));
        let [long, short] = [1 << 18, 3 << 10].map(Shape::new);
        let shapes = [short, long, long.with_parallel(true), Shape::new(1 << 17), short];
        let (mut plans, live) = plan_all(&ntt, &shapes);
        assert_relative_eq!(reported(&ntt, &plans), live as f64, max_relative = 0.05);
        let left = live + measure(|| plans.truncate(2)).bytes_current;
        assert_relative_eq!(reported(&ntt, &plans), left as f64, max_relative = 0.05);
        let left = left + measure(|| plans.clear()).bytes_current;
        assert!(left < live / 50, "{left} of {live} bytes");
    }
}
