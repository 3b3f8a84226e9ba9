//! The choice of lengths and blocks.

use powser_transform::backends::Ntt;
use powser_transform::sizes::{Blocking, choose_blocks, next_block_size, next_ultrasmooth};
use powser_transform::{Modular, Transform};

use crate::backends::real_backends;

fn is_ultrasmooth(n: usize) -> bool {
    let twos = n.trailing_zeros();
    n > 0 && u128::from(twos) + 1 >= ((n >> twos) as u128).pow(2)
}

#[test]
fn ultrasmooth_sizes_match_a_search_by_the_definition() {
    let mut next = None;
    for n in (0..=1 << 17).rev() {
        if is_ultrasmooth(n) {
            next = Some(n);
        }
        assert_eq!(next_ultrasmooth(n), next, "{n}");
    }
}

#[test]
fn ultrasmooth_sizes_are_exact_up_to_the_largest_integer() {
    let candidates =
        (1..100usize).flat_map(|m| (0..usize::BITS).filter_map(move |k| m.checked_mul(1 << k)));
    let members: Vec<_> = candidates.filter(|&n| is_ultrasmooth(n)).collect();
    for n in members.iter().flat_map(|&n| [n - 1, n, n + 1]).chain([usize::MAX]) {
        let least = members.iter().copied().filter(|&member| member >= n).min();
        assert_eq!(next_ultrasmooth(n), least, "{n}");
    }
    assert_eq!(next_ultrasmooth((1 << 26) + 1), Some(83_886_080));
}

#[test]
fn a_block_size_is_the_least_that_makes_a_fast_length() {
    for fft in real_backends() {
        for parts in 1..=7 {
            let fits = |size: &usize| fft.next_fast_len(parts * size) == Some(parts * size);
            let sizes: Vec<_> = (1..=512).filter(fits).collect();
            for size in 0..300 {
                let least = sizes.iter().copied().find(|&fitting| fitting >= size);
                assert_eq!(next_block_size(&fft, size, parts), least, "{fft:?}, {size} x {parts}");
            }
        }
    }
}

#[test]
fn impossible_blocks_are_refused_without_overflow() {
    for fft in real_backends() {
        assert_eq!(next_block_size(&fft, 5, 0), None);
        assert_eq!(next_block_size(&fft, usize::MAX / 2 + 1, 2), None);
        assert_eq!(choose_blocks(&fft, 100, 4, 0), None);
        assert_eq!(choose_blocks(&fft, usize::MAX, 1, 2), None);
    }
}

/// The blocks for `n`, once they are seen to cover it with none empty, at a fast length.
fn checked_blocks(fft: &impl Transform, n: usize, count: usize) -> Blocking {
    let blocks = choose_blocks(fft, n, count, 2).unwrap();
    assert_eq!(blocks.count, n.max(1).div_ceil(blocks.size), "{}, {n} in {count}", fft.name());
    assert_eq!(fft.next_fast_len(2 * blocks.size), Some(2 * blocks.size));
    blocks
}

#[test]
fn blocks_cover_any_number_of_terms() {
    for fft in real_backends() {
        for count in [0, 1, 2, 3, 8, 50, usize::MAX] {
            for n in 0..200 {
                checked_blocks(&fft, n, count);
            }
        }
        checked_blocks(&fft, usize::MAX, 16);
    }
}

#[test]
fn blocks_are_powers_of_two_where_that_pads_little_more() {
    let ntt = Ntt::new(Modular::new(998_244_353).unwrap());
    let blocks = checked_blocks(&ntt, 65_537, 8);
    assert_eq!((blocks.count, blocks.size), (9, 8192));
    let blocks = checked_blocks(&ntt, 98_304, 16);
    assert_eq!((blocks.count, blocks.size), (12, 8192));
}

#[test]
fn blocks_stay_near_the_count_asked_for_and_pad_little() {
    for fft in real_backends() {
        for n in (1000..2_000_000).step_by(9973) {
            for count in [4, 8, 16] {
                let blocks = checked_blocks(&fft, n, count);
                let context = format!("{fft:?}, {n} in {count}: {blocks:?}");
                assert!((2 * count / 3..=3 * count / 2).contains(&blocks.count), "{context}");
                // Less than one block of the fewest allowed.
                assert!(blocks.count * blocks.size - n < 3 * n / (2 * count), "{context}");
            }
        }
    }
}

#[test]
fn a_power_of_two_pads_nothing_and_one_more_term_pads_little() {
    for fft in real_backends() {
        for (n, count) in (10..40).flat_map(|k| [4, 8, 16].map(|count| (1 << k, count))) {
            let blocks = checked_blocks(&fft, n, count);
            assert_eq!((blocks.count, blocks.size), (count, n / count));
            let blocks = checked_blocks(&fft, n + 1, count);
            assert!(blocks.count * blocks.size <= n + n / count, "{fft:?}, {n} + 1: {blocks:?}");
        }
    }
}
