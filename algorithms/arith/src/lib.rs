//! Finite fields, primes, dense polynomials and ball arithmetic for Bombelli.
