//! Criterion benchmarks: transforms by back end, and the main operations.

use criterion::{BenchmarkId, Criterion, Throughput};
use powser::Coefficient;
use powser::algos::Operation;
use powser::transform::backends::{MixedRadix, Ntt, Radix2, RealFft, RustFft, Simd};
use powser::transform::memory::Buffer;
use powser::transform::{AnyTransform, Complexes, Reals, Shape, Transform};
use powser_benches::{Call, Complex, Domain, ManyPrimes, OnePrime, Real};

const LENGTHS: [usize; 3] = [1 << 12, 1 << 16, 1 << 20];

/// A forward and an inverse transform, since the inverse destroys its input.
fn round_trips<D: Domain>(
    criterion: &mut Criterion,
    back_ends: &[AnyTransform<<D::Term as Coefficient>::Ring>],
) {
    let mut group = criterion.benchmark_group(format!("round trip/{}", D::NAME));
    for (fft, len) in back_ends.iter().flat_map(|fft| LENGTHS.map(|len| (fft, len))) {
        group.throughput(Throughput::Elements(len as u64));
        group.bench_function(BenchmarkId::new(fft.name(), len), |bencher| {
            let plan = fft.plan(Shape::new(len)).unwrap();
            let mut spectrum = Buffer::zeros(fft.spectrum_len(Shape::new(len))).unwrap();
            let mut scratch = Buffer::zeros(fft.scratch_len(&plan)).unwrap();
            let (input, mut output) = (D::easy(len, 1), D::easy(len, 2));
            bencher.iter(|| {
                fft.forward(&plan, &input, &mut spectrum, &mut scratch);
                fft.inverse(&plan, &mut spectrum, 0, &mut output, &mut scratch);
            });
        });
    }
}

fn operations<D: Domain>(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group(format!("series/{}", D::NAME));
    for operation in [Operation::Mul, Operation::Sqrt, Operation::Inv] {
        for n in LENGTHS {
            group.throughput(Throughput::Elements(n as u64));
            group.bench_function(BenchmarkId::new(operation.name(), n), |bencher| {
                let mut call = Call::<D>::easy(operation, n);
                call.run().unwrap();
                bencher.iter(|| call.run().unwrap());
            });
        }
    }
}

macro_rules! float_back_ends {
    ($ring:ty $(, $extra:expr)?) => {
        [
            AnyTransform::new(Simd::<$ring>::new()),
            AnyTransform::new(RustFft::<$ring>::new()),
            AnyTransform::new(MixedRadix::<$ring>::new()),
            AnyTransform::new(Radix2::<$ring>::new()),
            $(AnyTransform::new($extra),)?
        ]
    };
}

fn main() {
    let criterion = &mut Criterion::default().sample_size(20).configure_from_args();
    round_trips::<Real>(criterion, &float_back_ends!(Reals, RealFft::new()));
    round_trips::<Complex>(criterion, &float_back_ends!(Complexes));
    round_trips::<OnePrime>(criterion, &[AnyTransform::new(Ntt::new(OnePrime::ring()))]);
    round_trips::<ManyPrimes>(criterion, &[AnyTransform::new(Ntt::new(ManyPrimes::ring()))]);
    operations::<Real>(criterion);
    operations::<Complex>(criterion);
    operations::<OnePrime>(criterion);
    operations::<ManyPrimes>(criterion);
    criterion.final_summary();
}
