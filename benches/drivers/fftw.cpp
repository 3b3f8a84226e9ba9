// fftw N WISDOM_FILE PLANNING_SECONDS: the product of two real series of N terms.
// With no arguments, prints the version.
#include <algorithm>

#include <fftw3.h>

#include "serve.h"

int main(int argc, char **argv) {
    if (argc != 4) return std::puts(fftw_version) < 0;
    const long n = std::atol(argv[1]), len = 2 * n;
    double *f = fftw_alloc_real(len), *g = fftw_alloc_real(len), *product = fftw_alloc_real(len);
    fftw_complex *a = fftw_alloc_complex(n + 1), *b = fftw_alloc_complex(n + 1);
    auto plan_forward = [&](unsigned flags) { return fftw_plan_dft_r2c_1d(len, f, a, flags); };
    auto plan_inverse = [&](unsigned flags) { return fftw_plan_dft_c2r_1d(len, a, product, flags); };

    fftw_import_wisdom_from_filename(argv[2]);
    fftw_set_timelimit(std::atof(argv[3]));
    plan_forward(FFTW_MEASURE);
    plan_inverse(FFTW_MEASURE);
    fftw_export_wisdom_to_filename(argv[2]);
    // A planner that runs out of time returns an estimated plan, which would flatter us.
    fftw_set_timelimit(FFTW_NO_TIMELIMIT);
    fftw_plan forward = plan_forward(FFTW_MEASURE | FFTW_WISDOM_ONLY);
    fftw_plan inverse = plan_inverse(FFTW_MEASURE | FFTW_WISDOM_ONLY);

    // The forward plan keeps its input, so padding is done once and is not timed.
    for (double *input : {f, g}) {
        const auto terms = read_array<double>();
        std::fill(std::copy(terms.begin(), terms.end(), input), input + len, 0.0);
    }
    if (!forward || !inverse) return std::puts("its planning ran past --fftw-seconds") < 0;

    const double scale = 1.0 / len;
    serve([&] {
        fftw_execute(forward);
        fftw_execute_dft_r2c(forward, g, b);
        for (long k = 0; k <= n; k++) {
            const double re = a[k][0] * b[k][0] - a[k][1] * b[k][1];
            const double im = a[k][0] * b[k][1] + a[k][1] * b[k][0];
            a[k][0] = scale * re;
            a[k][1] = scale * im;
        }
        fftw_execute(inverse);
    });
    write_array(product, len - 1);
}
