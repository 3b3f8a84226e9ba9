// ntl N MODULUS: the reciprocal of a series of N terms. With no arguments, prints the version.
#include <NTL/lzz_pX.h>
#include <NTL/version.h>

#include "serve.h"

int main(int argc, char **argv) {
    if (argc != 3) return std::puts(NTL_VERSION) < 0;
    const long n = std::atol(argv[1]), modulus = std::atol(argv[2]);
    // One prime does if the modulus has roots of unity of order 2n.
    if (((modulus - 1) & -(modulus - 1)) >= 2 * n) {
        NTL::zz_p::UserFFTInit(modulus);
    } else {
        NTL::zz_p::init(modulus);
    }

    auto words = read_array<int64_t>();
    NTL::zz_pX f, reciprocal;
    for (long k = n - 1; k >= 0; k--) NTL::SetCoeff(f, k, words[k]);

    serve([&] { NTL::InvTrunc(reciprocal, f, n); });
    for (long k = 0; k < n; k++) words[k] = NTL::rep(NTL::coeff(reciprocal, k));
    write_array(words.data(), n);
}
