// LOWER takes v from [0, 2p) to [0, p).
#define LOWER(v, p, t) \
	VPSUBD  p, v, t \
	VPMINUD t, v, v

// RESIDUE reduces the accumulator v as high·radix + low. Each part is reduced
// by Shoup's method, with a quotient that is at most one too small.
#define RESIDUE(v, p, radix, radixRatio, unitRatio, high, t) \
	VPSRLQ   $32, v, high        \
	VPSLLQ   $32, v, v           \
	VPSRLQ   $32, v, v           \
	VPMULUDQ unitRatio, v, t     \
	VPSRLQ   $32, t, t           \
	VPMULUDQ p, t, t             \
	VPSUBQ   t, v, v             \
	LOWER(v, p, t)               \
	VPMULUDQ radixRatio, high, t \
	VPMULUDQ radix, high, high   \
	VPSRLQ   $32, t, t           \
	VPMULUDQ p, t, t             \
	VPSUBQ   t, high, high       \
	LOWER(high, p, t)            \
	VPADDQ   high, v, v          \
	LOWER(v, p, t)
