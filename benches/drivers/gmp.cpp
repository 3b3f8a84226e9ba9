// gmp mul|divrem|sqrtrem: reads one array with the operands, and answers with one that has the
// results. With no arguments, prints the version.
#include <functional>

#include "integers.h"

int main(int argc, char **argv) {
    if (argc != 2) return std::puts(gmp_version) < 0;
    const auto operands = read_integers();
    std::vector<mpz_class> results(argv[1] == std::string("mul") ? 1 : 2);
    const mpz_srcptr a = operands.front().get_mpz_t(), b = operands.back().get_mpz_t();
    const mpz_ptr result = results.front().get_mpz_t(), rest = results.back().get_mpz_t();
    const std::map<std::string, std::function<void()>> works = {
        {"mul", [&] { mpz_mul(result, a, b); }},
        {"divrem", [&] { mpz_fdiv_qr(result, rest, a, b); }},
        {"sqrtrem", [&] { mpz_sqrtrem(result, rest, a); }},
    };
    serve(find(works, argv[1]));
    write_integers(results);
}
