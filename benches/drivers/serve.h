// A peer's side of the protocol in src/bin/bench/peer.rs.
#pragma once

#include <chrono>
#include <cstdio>
#include <cstdlib>

inline void read_words(void *words, size_t count) {
    if (std::fread(words, 8, count, stdin) != count) std::exit(1);
}

// Times batches of `work` until the answer is asked for.
template <class Work> void serve(Work work) {
    std::puts("ready");
    std::fflush(stdout);
    for (long calls; std::scanf("%ld", &calls) == 1 && calls > 0;) {
        auto start = std::chrono::steady_clock::now();
        while (calls--) work();
        std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
        std::printf("%.9e\n", elapsed.count());
        std::fflush(stdout);
    }
}
