package scan

// A Step is a part of the way from where a run starts through the calls of a finding.
type Step struct {
	Kind    StepKind `json:"kind"`
	Address Address  `json:"address"`
	Depth   int      `json:"depth"` // how many calls are open
	Text    string   `json:"text"`
}

// A StepKind says what a Step does.
type StepKind string

const (
	Start  StepKind = "start"  // at the entry point, an export or a callback
	Enter  StepKind = "call"   // of a function of the program
	Leave  StepKind = "return" // from one
	Branch StepKind = "branch" // on what an API gave
	API    StepKind = "api"    // one of the finding's calls
)
