// flint residues OPERATION N MODULUS: reads f and g, and answers with N terms.
// flint series OPERATION N: the same over the integers.
// flint integers mul: as gmp.cpp.
// With no arguments, prints the version.
#include <functional>

#include "integers.h"

#include "fmpz.h"
#include "fmpz_poly.h"
#include "nmod.h"
#include "nmod_poly.h"

#if !FLINT_HAVE_FFT_SMALL
#error "FLINT without fft_small is several times slower, and no fair peer"
#endif

using Works = std::map<std::string, std::function<void()>>;

static void write_residues(const nmod_poly_t f, slong n) {
    std::vector<uint64_t> terms(n);
    for (slong k = 0; k < n; k++) terms[k] = nmod_poly_get_coeff_ui(f, k);
    write_array(terms.data(), n);
}

static void residues(const char *operation, slong n, ulong modulus) {
    nmod_poly_t f, g, out, spare;
    for (auto *poly : {f, g, out, spare}) nmod_poly_init(poly, modulus);
    auto f_terms = read_array(), g_terms = read_array();
    for (size_t k = 0; k < f_terms.size(); k++) nmod_poly_set_coeff_ui(f, k, f_terms[k]);
    for (size_t k = 0; k < g_terms.size(); k++) nmod_poly_set_coeff_ui(g, k, g_terms[k]);
    std::vector<ulong> roots;
    for (ulong term : f_terms) roots.push_back(nmod_neg(term, f->mod));

    const Works works = {
        {"mul", [&] { nmod_poly_mul(out, f, g); }},
        {"div", [&] { nmod_poly_div_series(out, f, g, n); }},
        {"inv", [&] { nmod_poly_inv_series(out, f, n); }},
        {"sqrt", [&] { nmod_poly_sqrt_series(out, f, n); }},
        {"rsqrt", [&] { nmod_poly_invsqrt_series(out, f, n); }},
        {"log", [&] { nmod_poly_log_series(out, f, n); }},
        {"exp", [&] { nmod_poly_exp_series(out, f, n); }},
        // To the power of minus g_0.
        {"pow",
         [&] {
             nmod_poly_pow_trunc(spare, f, g_terms[0], n);
             nmod_poly_inv_series(out, spare, n);
         }},
        {"compose", [&] { nmod_poly_compose_series(out, f, g, n); }},
        {"revert", [&] { nmod_poly_revert_series(out, f, n); }},
        // f(g_0 + x).
        {"shift", [&] { nmod_poly_taylor_shift(out, f, g_terms[0]); }},
        // The product of all f_k + x.
        {"prod", [&] { nmod_poly_product_roots_nmod_vec(out, roots.data(), roots.size()); }},
        // A second array has the remainder, one term shorter than g.
        {"divrem", [&] { nmod_poly_divrem(out, spare, f, g); }},
    };
    serve(find(works, operation));
    write_residues(out, n);
    if (operation == std::string("divrem")) write_residues(spare, g_terms.size() - 1);
}

static void series(const char *operation, slong n) {
    fmpz_poly_t f, g, out;
    for (auto *poly : {f, g, out}) fmpz_poly_init(poly);
    for (auto *poly : {f, g}) {
        const auto terms = read_integers();
        fmpz_poly_fit_length(poly, terms.size());
        for (const auto &term : terms) fmpz_set_mpz(poly->coeffs + poly->length++, term.get_mpz_t());
        _fmpz_poly_normalise(poly);
    }
    const Works works = {
        {"mul", [&] { fmpz_poly_mullow(out, f, g, n); }},
        {"div", [&] { fmpz_poly_div_series(out, f, g, n); }},
        {"inv", [&] { fmpz_poly_inv_series(out, f, n); }},
        {"sqrt", [&] { fmpz_poly_sqrt_series(out, f, n); }},
    };
    serve(find(works, operation));
    std::vector<mpz_class> terms(n);
    for (slong k = 0; k < out->length; k++) fmpz_get_mpz(terms[k].get_mpz_t(), out->coeffs + k);
    write_integers(terms);
}

static void integers(const char *operation) {
    const auto operands = read_integers();
    fmpz a = 0, b = 0, out = 0;
    fmpz_set_mpz(&a, operands.front().get_mpz_t());
    fmpz_set_mpz(&b, operands.back().get_mpz_t());
    serve(find(Works{{"mul", [&] { fmpz_mul(&out, &a, &b); }}}, operation));
    std::vector<mpz_class> results(1);
    fmpz_get_mpz(results[0].get_mpz_t(), &out);
    write_integers(results);
}

int main(int argc, char **argv) {
    const std::string kind = argc > 1 ? argv[1] : "";
    if (kind == "residues" && argc == 5) {
        residues(argv[2], std::atol(argv[3]), std::strtoull(argv[4], nullptr, 10));
    } else if (kind == "series" && argc == 4) {
        series(argv[2], std::atol(argv[3]));
    } else if (kind == "integers" && argc == 3) {
        integers(argv[2]);
    } else {
        std::puts(FLINT_VERSION " with fft_small");
    }
}
