// A peer's side of the protocol in src/bin/bench/peer.rs.
#pragma once

#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <map>
#include <string>
#include <vector>

template <class Word = uint64_t> std::vector<Word> read_array() {
    uint64_t count;
    if (std::fread(&count, 8, 1, stdin) != 1) std::exit(1);
    std::vector<Word> words(count);
    if (std::fread(words.data(), 8, count, stdin) != count) std::exit(1);
    return words;
}

inline void write_array(const void *words, uint64_t count) {
    std::fwrite(&count, 8, 1, stdout);
    std::fwrite(words, 8, count, stdout);
}

// The work of that name. Without one, the peer declines.
template <class Work> Work find(const std::map<std::string, Work> &works, const char *name) {
    if (works.count(name)) return works.at(name);
    std::printf("it has no %s\n", name);
    std::exit(0);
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
