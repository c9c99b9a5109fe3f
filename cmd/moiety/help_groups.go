package main

// A helpGroup is the commands, stages or flags that serve one question. Names
// are separated by blanks, in the order in which help lists them.
type helpGroup struct {
	title string
	names string
}

var commandGroups = []helpGroup{
	{title: "What does my model do, and is anything wrong?", names: "check scan diff"},
	{title: "Can it be smaller, and what can I fit?", names: "reduce identify"},
	{title: "How do I survey many models?", names: "fetch batch"},
	{title: "How do I pass a result on, or check it?", names: "report verify export"},
	{title: "For mathematicians", names: "groebner pde"},
	{title: "Setting up", names: "plugins completion help"},
}

var stageGroups = []helpGroup{
	{title: "What does the model do?", names: "equilibria scan reproduction"},
	{title: "What could it do, with other parameter values?", names: "multistationarity hopf"},
	{title: "What is conserved?", names: "linear semipositive monomial loglinear polynomial parametric approximate"},
	{title: "Is anything wrong?", names: "positivity leaks conserved persistence"},
	{title: "What would measurements tell?", names: "identifiability invariants"},
	{title: "For mathematicians", names: "completeness independence binomiality branches core basis smatrix"},
}

var (
	outputGroup = helpGroup{title: "Where does the result go?", names: "output to format force"}
	valuesGroup = helpGroup{title: "With which values and kinetics?", names: "set kinetics at-time"}
	effortGroup = helpGroup{title: "How long may it take?", names: "timeout"}
	scanGroup   = helpGroup{title: "Where does it switch, or start to oscillate?", names: "vary show"}
	fitGroup    = helpGroup{title: "What can I fit?", names: "observe input known unknown functions local-only weights"}
	slowGroup   = helpGroup{title: "What is nearly conserved, and which part of the model is slow?", names: "small slow orders order"}
	testGroup   = helpGroup{title: "What must hold? Otherwise the exit status is 1", names: "require conserved"}

	analysisGroups = []helpGroup{
		{title: "Which analyses run, and with what means?", names: "stages timeout memory solver"},
		valuesGroup,
		testGroup,
		scanGroup,
		{title: "Does an infection spread?", names: "infected"},
		slowGroup,
		fitGroup,
		{title: "Can steady-state data refute the model?", names: "measure"},
		{title: "Are there polynomial laws, or special parameter values?", names: "degree unconditional polynomial-method domain"},
	}
)

// flagGroups has the groups of each command's flags. A group may name flags
// that the command lacks, so that commands can share it.
var flagGroups = map[string][]helpGroup{
	"check": append([]helpGroup{outputGroup}, analysisGroups...),
	"diff":  append([]helpGroup{outputGroup}, analysisGroups...),
	"batch": append([]helpGroup{
		outputGroup,
		{title: "How is the work shared out?", names: "jobs shard retry-timeouts"},
		{title: "How does it run on a cluster?", names: "slurm shards throttle sbatch"},
	}, analysisGroups...),
	"scan": {scanGroup, valuesGroup, outputGroup, testGroup, effortGroup},
	"identify": {
		{title: "What is the experiment?", names: "observe input known unknown"},
		valuesGroup,
		{title: "How far should the analysis go?", names: "local-only functions timeout weights"},
		outputGroup,
		testGroup,
	},
	"reduce": {
		outputGroup,
		{title: "Which variables go without any error?", names: "keep laws degree"},
		{title: "Which go because they are fast?", names: "auto fast limit level"},
		slowGroup,
		{title: "How large is the error?", names: "tolerance until report"},
		valuesGroup,
		effortGroup,
	},
	"export": {outputGroup, valuesGroup, effortGroup},
	"report": {outputGroup},
	"verify": {effortGroup},
	"fetch":  {{title: "Which models, and from where?", names: "curated query base-url"}, outputGroup},
	"groebner": {
		{title: "In which order of monomials?", names: "order blocks weights"},
		{title: "How is it computed?", names: "certify threads timeout solver stats"},
		outputGroup,
	},
	"pde":     {{title: "Among which fluxes are laws sought?", names: "degree order vars"}, outputGroup, effortGroup},
	"plugins": {{title: "Does a back end work?", names: "test timeout"}, outputGroup},
}
