// fmpq OPERATION N [SECONDS]: reads f, with each numerator before its denominator, and answers with N
// terms in that form. Only the series is timed, over its common denominator, and not its lowest terms.
// With SECONDS, a call that takes longer is given up: that time is printed, and there is no answer.
// With no arguments, prints the version.
#include <csignal>
#include <functional>
#include <unistd.h>

#include "integers.h"

#include "fmpq_poly.h"
#include "fmpz.h"

#if !FLINT_HAVE_FFT_SMALL
#error "FLINT without fft_small is several times slower, and no fair peer"
#endif

using Works = std::map<std::string, std::function<void()>>;

static std::string patience;

static void give_up(int) {
    _exit(write(STDOUT_FILENO, patience.data(), patience.size()) < 0);
}

static void read_fractions(fmpq_poly_t f) {
    const auto parts = read_integers();
    mpz_class common = 1;
    for (size_t k = 1; k < parts.size(); k += 2) common = lcm(common, parts[k]);
    fmpq_poly_fit_length(f, parts.size() / 2);
    for (size_t k = 0; k < parts.size(); k += 2) {
        const mpz_class numerator = common / parts[k + 1] * parts[k];
        fmpz_set_mpz(f->coeffs + f->length++, numerator.get_mpz_t());
    }
    fmpz_set_mpz(f->den, common.get_mpz_t());
    fmpq_poly_canonicalise(f);
}

static void write_fractions(const fmpq_poly_t f, slong n) {
    std::vector<mpz_class> parts;
    for (slong k = 0; k < n; k++) {
        mpq_class term;
        if (k < f->length) fmpz_get_mpz(term.get_num_mpz_t(), f->coeffs + k);
        fmpz_get_mpz(term.get_den_mpz_t(), f->den);
        term.canonicalize();
        parts.insert(parts.end(), {term.get_num(), term.get_den()});
    }
    write_integers(parts);
}

int main(int argc, char **argv) {
    if (argc < 3) return std::puts(FLINT_VERSION " with fft_small") < 0;
    const slong n = std::atol(argv[2]);
    fmpq_poly_t f, out;
    for (auto *poly : {f, out}) fmpq_poly_init(poly);
    read_fractions(f);
    const Works works = {
        {"exp", [&] { fmpq_poly_exp_series(out, f, n); }},
        {"inv", [&] { fmpq_poly_inv_series(out, f, n); }},
        {"log", [&] { fmpq_poly_log_series(out, f, n); }},
        {"tan", [&] { fmpq_poly_tan_series(out, f, n); }},
        {"revert", [&] { fmpq_poly_revert_series(out, f, n); }},
    };
    const auto work = find(works, argv[1]);
    if (argc > 3) {
        patience = argv[3] + std::string("\n");
        std::signal(SIGALRM, give_up);
        serve([&] { alarm(std::atoi(argv[3])), work(), alarm(0); });
    } else {
        serve(work);
    }
    write_fractions(out, n);
}
