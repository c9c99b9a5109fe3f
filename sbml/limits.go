// Package sbml reads SBML models, of Levels 1 to 3, as exact ODE systems, and
// writes systems as SBML. It also unpacks gzip, bzip2, zip and COMBINE archives.
package sbml

// The limits on input, far above what real models need.
const (
	maxNesting        = 4000
	maxElements       = 10_000_000
	maxManifestSize   = 16 << 20
	maxFlattened      = 1_000_000
	maxParts          = 1000
	maxSubmodelDepth  = 100
	maxSenseless      = 100 // kinetic laws; finding the line of each reads the file again
	maxSolvingRounds  = 20
	maxRadixDigits    = 4000
	maxExpansionDepth = 50_000
	maxFormulaDepth   = 5000
	// Calls of functions may add this many parts to the formulas, and ten for each element of the file.
	expansionAllowance = 2_000_000
)
