// arb OPERATION N BITS: reads the denominators of the terms of f and of g, whose numerators are 1.
// It first finds a precision at which each of N terms has BITS correct bits, and then times only
// the one call at that precision. It answers with each midpoint's mantissa and binary exponent.
// With no arguments, prints the version.
#include <algorithm>
#include <functional>

#include "integers.h"

#include "arb_poly.h"
#include "fmpz.h"

#if !FLINT_HAVE_FFT_SMALL
#error "FLINT without fft_small is several times slower, and no fair peer"
#endif

static void set_reciprocals(arb_poly_t f, const std::vector<uint64_t> &denominators, slong precision) {
    arb_poly_fit_length(f, denominators.size());
    _arb_poly_set_length(f, denominators.size());
    for (size_t k = 0; k < denominators.size(); k++) {
        arb_set_ui(f->coeffs + k, denominators[k]);
        arb_inv(f->coeffs + k, f->coeffs + k, precision);
    }
}

int main(int argc, char **argv) {
    if (argc != 4) return std::puts(FLINT_VERSION " with fft_small") < 0;
    const slong n = std::atol(argv[2]), bits = std::atol(argv[3]);
    const auto f_denominators = read_array(), g_denominators = read_array();
    arb_poly_t f, g, out;
    for (auto *poly : {f, g, out}) arb_poly_init(poly);
    slong precision = bits;
    const std::map<std::string, std::function<void()>> works = {
        {"mul", [&] { arb_poly_mullow(out, f, g, n, precision); }},
        {"inv", [&] { arb_poly_inv_series(out, f, n, precision); }},
        {"sqrt", [&] { arb_poly_sqrt_series(out, f, n, precision); }},
        {"exp", [&] { arb_poly_exp_series(out, f, n, precision); }},
    };
    const auto work = find(works, argv[1]);
    for (slong lacking = 8; lacking > 0;) {
        precision += std::min(lacking + 2, precision);
        set_reciprocals(f, f_denominators, precision);
        set_reciprocals(g, g_denominators, precision);
        work();
        lacking = 0;
        for (slong k = 0; k < out->length; k++) {
            lacking = std::max(lacking, bits - std::max(arb_rel_accuracy_bits(out->coeffs + k), -precision));
        }
    }
    serve(work);
    std::vector<mpz_class> parts(2 * n);
    fmpz mantissa = 0, exponent = 0;
    for (slong k = 0; k < out->length; k++) {
        arf_get_fmpz_2exp(&mantissa, &exponent, arb_midref(out->coeffs + k));
        fmpz_get_mpz(parts[2 * k].get_mpz_t(), &mantissa);
        fmpz_get_mpz(parts[2 * k + 1].get_mpz_t(), &exponent);
    }
    write_integers(parts);
}
