package zp

// SafePrime is like Prime, for primes 2q + 1 with q prime. Their squares form a
// group of order q, in which every root exists and is unique.
func SafePrime(i int) Field { return safeLarge.at(i) }

// SafePrime31 is like SafePrime, with primes just below 2^31.
func SafePrime31(i int) Field { return safeSmall.at(i) }

var (
	safeLarge = primesBelow{next: 1<<62 - 1_000_001, safe: true}
	safeSmall = primesBelow{next: 1<<31 - 1001, safe: true}
)
