// Integers of any size, in the format of src/bin/bench/peer.rs.
#pragma once

#include <gmpxx.h>

#include "serve.h"

inline std::vector<mpz_class> read_integers() {
    const auto words = read_array();
    std::vector<mpz_class> integers;
    for (size_t at = 0; at < words.size();) {
        const int64_t size = words[at++];
        mpz_class &integer = integers.emplace_back();
        mpz_import(integer.get_mpz_t(), std::abs(size), -1, 8, 0, 0, words.data() + at);
        if (size < 0) integer = -integer;
        at += std::abs(size);
    }
    return integers;
}

inline void write_integers(const std::vector<mpz_class> &integers) {
    std::vector<uint64_t> words;
    for (const mpz_class &integer : integers) {
        const int64_t size = mpz_size(integer.get_mpz_t());
        const mp_limb_t *limbs = mpz_limbs_read(integer.get_mpz_t());
        words.push_back(sgn(integer) * size);
        words.insert(words.end(), limbs, limbs + size);
    }
    write_array(words.data(), words.size());
}
