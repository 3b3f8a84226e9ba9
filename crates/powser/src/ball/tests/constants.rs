//! The functions of a constant hold their true values, and are narrow.

use num_bigint::BigInt;

use super::exact::{holds, off_centre};
use super::{any_bits, for_cases};
use crate::arithmetic::{Arithmetic, Circular};
use crate::ball::number::Magnitude;
use crate::ball::{Balls, Engines, Series};
use crate::call::number::{Number, Real, Terms};

/// A function, the parts of an argument, and those of its value to 40 digits, from mpmath.
const VALUES: &str = "\
    exp 1 0 2.718281828459045235360287471352662497757 0
    exp 1e-30 0 1.000000000000000000000000000001 0
    exp -700.3 0 7.304228033645383207193869890076618509094e-305 0
    exp 12345.6 0 4.226255848631669538631950145527802095323e+5361 0
    exp 0.3 -41.7 -8.814189305056388463069045280444671308224e-1 1.022359755338992582776426177225959231474
    exp -2 1e-30 1.353352832366126918939994949724844034076e-1 1.353352832366126918939994949724844034076e-31
    log 0.1 0 -2.302585092994045684017991454684364207601 0
    log 1.000001 0 9.999995000003333330833335333331666668095e-7 0
    log 7e3000 0 6.909701189131192365359079716796535802533e+3 0
    log -2 0 6.931471805599453094172321214581765680755e-1 3.141592653589793238462643383279502884197
    log 0 -3 1.098612288668109691395245236922525704647 -1.570796326794896619231321691639751442099
    log -0.7 1e-20 -3.566749439387323789126387112411844779639e-1 3.141592653589793238448357668993788598483
    log -5 -0.3 1.611234680189165459936217792789824476897 -3.081664498468585354030828069417981474765
    sqrt 0.3 0 5.477225575051661134569697828008021339527e-1 0
    sqrt -2 0 0 1.41421356237309504880168872420969807857
    sqrt -0.7 -1e-20 5.976143046671968199844085898465624924234e-21 -8.366600265340755479781720257851874893928e-1
    sqrt 3 -0.1 1.73229128670104539037698187358608551884 -2.88635060303393872451265992541617955641e-2
    sin 1e-20 0 1.0e-20 0
    sin 355 0 -3.014435335948844921433028000865009959026e-5 0
    sin 1e22 0 -8.522008497671888017727058937530293682618e-1 0
    sin 0.7 -2 2.423673007045503840375841086532174683328 -2.773975847313225605371486559375088661428
    cos 1.5 0 7.073720166770291008818985143426870908509e-2 0
    cos -3 0.1 -9.949465854274186594959954368804844356571e-1 1.413553257013109415354468337048770780728e-2
    atan 1 0 7.853981633974483096156608458198757210493e-1 0
    atan -3e40 0 -1.570796326794896619231321691639751442099 0
    atan 1/1152921504606846976 0 8.673617379884035472059622406959533689231e-19 0
    atan 0.03 0 2.999100485687789967651245945994209349385e-2 0
    atan -0.4 2.1 -1.460572438845840527739546533632172061284 4.911264315536644562594488850853564294117e-1";

#[test]
fn constants_hold_their_values() {
    let (engines, rows): (_, Vec<_>) = (Engines::new(), VALUES.lines().collect());
    for_cases(2000, |rng, seed| {
        let row = rows[seed as usize % rows.len()];
        let (name, numbers) = row.trim().split_once(' ').unwrap();
        let numbers: Vec<Real> = numbers.split(' ').map(|text| text.parse().unwrap()).collect();
        let bits = any_bits(rng).min(110);
        let mut balls = Balls::new(&engines, bits, true);
        let z = Number { re: numbers[0].clone(), im: numbers[1].clone() };
        let mut z = balls.import(Terms::Numbers(&[z])).unwrap();
        let is_blurred = rng.bool();
        if is_blurred {
            let blur = rng.i64(2..30);
            z = Series::new(off_centre(rng, &z.re, blur), off_centre(rng, &z.im, blur));
        }
        let value = match name {
            "exp" => balls.exp(&z, 1),
            "log" => balls.log(&z, 1),
            "sqrt" => balls.sqrt(&z, 1),
            "sin" => balls.circular(Circular::Sin, &z),
            "cos" => balls.circular(Circular::Cos, &z),
            _ => balls.circular(Circular::Atan, &z),
        };
        let must_be_narrow = bits >= 60 && !is_blurred;
        let Ok(value) = value else {
            return assert!(!must_be_narrow && balls.obstacle().is_some(), "seed {seed}: {row}");
        };
        let size = value.re.get(0).exponent.max(value.im.get(0).exponent);
        for (ball, truth) in value.view().get(0).into_iter().zip(&numbers[2..]) {
            let (numerator, denominator): (BigInt, _) = truth.to_ratio().unwrap().into_raw();
            // The table's own rounding.
            let ball = ball.widened(ball.upper() * Magnitude::power_of_two(-128));
            assert!(holds(ball, (&numerator, 0), &denominator), "seed {seed}: {row}");
            let is_narrow = ball.is_zero() || ball.radius.exponent() < size + 24 - bits as i64;
            assert!(is_narrow || !must_be_narrow, "seed {seed}: {row} is wide");
        }
    });
}
