//! Back ends, options, threads and limits.

use powser::algos::Counting;
use powser::num_complex::Complex64;
use powser::transform::backends::Radix2;
use powser::transform::{Reals, Shape, Transform};
use powser::{Algorithm, Backend, Context, Error, MAX_LEN, Options};

use crate::families::binomial;
use crate::problem::{Op, call, complex};
use crate::reference::prefix_error;

#[test]
fn every_back_end_agrees_on_both_paths() {
    let n = 700;
    let contexts = Backend::ALL.iter().filter(|&&backend| backend != Backend::Ntt);
    let contexts =
        contexts.map(|&backend| (Context::new().with_backend(backend).unwrap(), backend.name()));
    for (mut context, name) in
        contexts.chain([(Context::from_transform(Counting::new(Radix2::<Reals>::new())), "radix2")])
    {
        let mut out = vec![0.0; n];
        let report = context.sqrt(&vec![1.0; n], &mut out).unwrap();
        assert_eq!(report.backend, name.replace("auto", "simd"));
        assert!(prefix_error(&complex(&out), &complex(&binomial(-0.5, n))) < 1e-13, "{name}");
        // 1 + 2x + 3x^2 + ... is the square of 1 / (1 - x), and its own square is known too.
        let ramp: Vec<f64> = (1..=n).map(|k| k as f64).collect();
        let cubic: Vec<f64> = ramp.iter().map(|k| k * (k + 1.0) * (k + 2.0) / 6.0).collect();
        context.sqrt(&cubic, &mut out).unwrap();
        assert!(prefix_error(&complex(&out), &complex(&ramp)) < 1e-13, "{name}");
    }
}

#[test]
fn a_back_end_must_suit_the_coefficients() {
    assert!(matches!(
        Context::<f64>::new().with_backend(Backend::Ntt),
        Err(Error::WrongBackend { .. })
    ));
    assert!(matches!(
        Context::<Complex64>::new().with_backend(Backend::RealFft),
        Err(Error::WrongBackend { .. })
    ));
    assert!(matches!(
        Context::modular(7).unwrap().with_backend(Backend::Simd),
        Err(Error::WrongBackend { .. })
    ));
    for backend in Backend::ALL {
        assert_eq!(backend.to_string().parse(), Ok(*backend));
    }
}

#[test]
fn forced_blocks_give_the_papers_counts() {
    let (f, mut out, mut context) = (vec![1.0; 5000], vec![0.0; 5000], Context::new());
    for blocks in [1, 2, 5] {
        context
            .set_options(Options::default().with_algorithm(Algorithm::Harvey).with_blocks(blocks))
            .unwrap();
        let report = context.sqrt(&f, &mut out).unwrap();
        assert_eq!((report.blocks, report.block_transforms), (blocks, 4 * blocks - 3));
        assert_eq!(context.inv(&f, &mut out).unwrap().block_transforms, 13 * blocks - 3);
        assert_eq!(
            context.inv(&[2.0, 1.0], &mut out[..8]).unwrap().block_transforms,
            13 * blocks - 3
        );
    }
}

#[test]
fn options_that_cannot_work_are_errors() {
    let (mut context, options) = (Context::<f64>::new(), Options::default());
    for tolerance in [0.0, -1.0, f64::NAN] {
        assert!(matches!(
            context.set_options(options.with_tolerance(tolerance)),
            Err(Error::InvalidTolerance { .. })
        ));
    }
    assert!(matches!(
        context.set_options(options.with_threads(0)),
        Err(Error::InvalidThreads { .. })
    ));
    assert!(matches!(
        context.set_options(options.with_blocks(0)),
        Err(Error::InvalidBlocks { .. })
    ));
    assert_eq!(context.options(), options);

    context.set_options(options.with_algorithm(Algorithm::Triple)).unwrap();
    assert!(matches!(context.sqrt(&[], &mut []), Err(Error::WrongAlgorithm { .. })));
    let mut context = context.with_backend(Backend::Radix2).unwrap();
    assert!(matches!(context.inv(&[1.0; 99], &mut [0.0; 99]), Err(Error::Unsupported(_))));
    context.set_options(options.with_tolerance(1e-20)).unwrap();
    assert!(matches!(context.inv(&[3.0], &mut [0.0]), Err(Error::Inaccurate { terms: 0, .. })));
}

#[test]
fn results_are_bit_identical_for_any_number_of_threads() {
    let n = (1 << 18) + 5;
    let f: Vec<f64> = (1..=n).map(|k| (k as f64).cos() / k as f64).collect();
    let results = |options: Options| {
        let mut context = Context::new();
        context.set_options(options).unwrap();
        [Op::Mul, Op::Div, Op::Inv, Op::Sqrt, Op::Log, Op::Exp].map(|op| {
            let mut out = vec![0.0; n];
            let report = call(&mut context, op, &f, &f[..n - 1], &mut out).unwrap();
            out.into_iter().chain(report.error_estimate).map(f64::to_bits).collect::<Vec<_>>()
        })
    };
    let serial = results(Options::default().with_threads(1));
    assert!(results(Options::default().with_threads(3)) == serial);
    assert!(results(Options::default()) == serial);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build().unwrap();
    assert!(pool.install(|| results(Options::default())) == serial);
}

#[test]
fn a_repeated_call_needs_no_more_memory() {
    let (f, mut out, mut context) = (binomial(-0.5, 9000), vec![0.0; 9000], Context::new());
    assert_eq!(context.memory_bytes(), 0);
    context.sqrt(&f, &mut out).unwrap();
    let held = context.memory_bytes();
    context.sqrt(&f, &mut out).unwrap();
    assert!(held > 0 && context.memory_bytes() == held);
}

#[test]
fn plans_count_as_memory() {
    let (len, fft) = (1 << 12, Radix2::<Reals>::new());
    let plan = fft.plan(Shape::new(len)).unwrap();
    let spectra = 2 * size_of::<Complex64>() * fft.spectrum_len(Shape::new(len));
    let least = spectra + fft.plan_bytes(&plan);
    let (f, mut context) = (vec![1.0; len / 2], Context::from_transform(fft));
    context.mul(&f, &f.clone(), &mut vec![0.0; len - 1]).unwrap();
    assert!(context.memory_bytes() >= least && least > spectra);
}

#[test]
fn a_request_past_the_limit_is_an_error() {
    for n in [MAX_LEN + 1, usize::MAX] {
        assert!(matches!(powser::inv(&[1.0], n), Err(Error::TooLong { .. })));
        assert!(matches!(powser::modular::inv(&[1], n, 7), Err(Error::TooLong { .. })));
    }
}
