package findings

import "github.com/bcaret/bcaret/internal/verify/scan"

// These are the objects of SARIF 2.1.0 that we write, with the standard's own names.

type sarifLog struct {
	Schema  string     `json:"$schema"`
	Version string     `json:"version"`
	Runs    []sarifRun `json:"runs"`
}

type sarifRun struct {
	Tool struct {
		Driver toolComponent `json:"driver"`
	} `json:"tool"`
	Invocations []invocation  `json:"invocations"`
	Artifacts   []artifact    `json:"artifacts"`
	Results     []sarifResult `json:"results"`
}

type toolComponent struct {
	Name            string                `json:"name"`
	Version         string                `json:"version"`
	FullDescription message               `json:"fullDescription"`
	Rules           []reportingDescriptor `json:"rules"`
}

type reportingDescriptor struct {
	ID                   string  `json:"id"`
	ShortDescription     message `json:"shortDescription"`
	FullDescription      message `json:"fullDescription"`
	Help                 message `json:"help"`
	DefaultConfiguration struct {
		Level string `json:"level"`
	} `json:"defaultConfiguration"`
	Properties struct {
		Tags    []string   `json:"tags,omitempty"`
		Formula string     `json:"formula"`
		Level   scan.Level `json:"level"`
		Tactic  string     `json:"tactic,omitempty"`
	} `json:"properties"`
}

type invocation struct {
	ExecutionSuccessful bool           `json:"executionSuccessful"`
	Notifications       []notification `json:"toolExecutionNotifications,omitempty"`
}

type notification struct {
	Level     string     `json:"level"`
	Message   message    `json:"message"`
	Locations []location `json:"locations,omitempty"`
}

type artifact struct {
	Location   artifactLocation  `json:"location"`
	Roles      []string          `json:"roles"`
	Hashes     map[string]string `json:"hashes,omitempty"`
	Properties struct {
		Status   string         `json:"status"`
		Reason   string         `json:"reason,omitempty"`
		Arch     string         `json:"arch,omitempty"`
		Coverage *scan.Coverage `json:"coverage,omitempty"`
	} `json:"properties"`
}

type sarifResult struct {
	RuleID              string            `json:"ruleId"`
	RuleIndex           int               `json:"ruleIndex"`
	Level               string            `json:"level"`
	Message             message           `json:"message"`
	Locations           []location        `json:"locations"`
	CodeFlows           []codeFlow        `json:"codeFlows,omitempty"`
	PartialFingerprints map[string]string `json:"partialFingerprints"`
	Properties          struct {
		Bindings  map[string]string `json:"bindings"`
		Runtime   bool              `json:"runtime,omitempty"`
		Unreached bool              `json:"unreached,omitempty"`
		RefinedBy string            `json:"refinedBy,omitempty"`
	} `json:"properties"`
}

type codeFlow struct {
	ThreadFlows []threadFlow `json:"threadFlows"`
}

type threadFlow struct {
	Locations []threadFlowLocation `json:"locations"`
}

type threadFlowLocation struct {
	Location     location `json:"location"`
	NestingLevel int      `json:"nestingLevel,omitempty"`
}

type location struct {
	PhysicalLocation struct {
		ArtifactLocation artifactLocation `json:"artifactLocation"`
		Address          address          `json:"address,omitzero"`
	} `json:"physicalLocation"`
	LogicalLocations []logicalLocation `json:"logicalLocations,omitempty"`
	Message          message           `json:"message,omitzero"`
}

type logicalLocation struct {
	Name string `json:"name"`
	Kind string `json:"kind"`
}

type artifactLocation struct {
	URI   string `json:"uri"`
	Index int    `json:"index"`
}

type address struct {
	AbsoluteAddress uint64 `json:"absoluteAddress"`
	Kind            string `json:"kind"`
}

type message struct {
	Text string `json:"text"`
}
