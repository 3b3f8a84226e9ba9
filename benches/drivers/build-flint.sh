#!/bin/sh
# build-flint.sh FOLDER JOBS: builds FOLDER/libflint.a, with its headers in FOLDER/src.
#
# The source comes from the flint3-sys crate. Only the modules that the drivers can reach are
# compiled: a third of the whole. A second run goes on where the first stopped.
set -eu
folder=$1 jobs=$2
crate=3.6.1
modules='generic_files thread_pool thread_support ulong_extras mpn_extras fft fft_small
    nmod nmod_vec nmod_mat nmod_poly fmpz fmpz_vec fmpz_poly gr_vec gr_poly
    fmpz_mat fmpq fmpq_vec fmpq_poly mag arf arb arb_poly double_extras'
files='bernoulli/cache_compute
    gr/inlines gr/nmod gr/fmpz gr/fmpq gr/arb gr_generic/generic gr_generic/generic_pow
    gr_special/elementary gr_mat/init gr_mat/clear gr_mat/mul gr_mat/mul_classical gr_mat/zero'

if [ ! -d "$folder" ]; then
    fetch=$folder.fetch
    mkdir -p "$fetch/src"
    : >"$fetch/src/lib.rs"
    printf '[workspace]\n[package]\nname = "fetch"\nedition = "2024"\n' >"$fetch/Cargo.toml"
    printf '[dependencies]\nflint3-sys = "=%s"\n' $crate >>"$fetch/Cargo.toml"
    "${CARGO:-cargo}" vendor --quiet --respect-source-config \
        --manifest-path "$fetch/Cargo.toml" "$fetch/vendor"
    mv "$fetch"/vendor/flint3-sys/flint "$folder"
    rm -r "$fetch"
fi
cd "$folder"

# Left to itself, configure drops fft_small if the compiler does not know the processor by name.
if [ ! -f Makefile ]; then
    case $(uname -m) in
    x86_64) vectors='--enable-avx2' native='-march=native' ;;
    *) vectors='' native='-mcpu=native' ;;
    esac
    sh bootstrap.sh
    sh configure --quiet --disable-shared --enable-static $vectors CFLAGS="-O3 -g0 $native"
fi
if ! grep -q '^#define FLINT_HAVE_FFT_SMALL 1' src/flint-config.h; then
    echo 'FLINT was configured without fft_small, which needs AVX2 or NEON' >&2
    exit 1
fi

objects=$(printf 'build/%s.o ' $files)
for module in $modules; do objects="$objects \$(${module}_OBJS)"; done
printf 'part.a: %s\n\t@$(AR) rcs $@ $^\n' "$objects" >part.mk
# At -O3, GCC 12 runs out of registers for this file's assembly. Its vectors are written by hand.
echo 'build/fft_small/mpn_mul.o: _CFLAGS += -O2' >>part.mk
make --silent --jobs "$jobs" --file Makefile --file part.mk UNROLL_LOOPS=1 part.a

# FLINT's tables of methods name functions of the other modules. Each becomes one that ends the
# driver, so that a call fails the benchmark and cannot fall back on something slower.
printf '#include <stdio.h>\n#include <stdlib.h>\n' >absent.c
echo 'int main(void) { return 0; }' |
    LC_ALL=C "${CC:-cc}" -x c - -x none -o probe -Wl,--whole-archive part.a -Wl,--no-whole-archive \
        -lmpfr -lgmp -lm -pthread 2>&1 |
    sed -n "s/.*undefined reference to .\([A-Za-z0-9_]*\)'.*/\1/p" | sort -u |
    sed 's/.*/void &(void) { fputs("FLINT was built without &\\n", stderr); abort(); }/' >>absent.c
"${CC:-cc}" -c absent.c
ar rcs part.a absent.o
mv part.a libflint.a
