package pds

import (
	"maps"
	"slices"
)

// WithOwnProps returns a copy in which new propositions can be declared without
// changing m. Those that m has are shared, and must stay as they are.
func (m *Model) WithOwnProps() *Model {
	copied := *m
	copied.props = propTable{slices.Clip(m.props.all), maps.Clone(m.props.byName), maps.Clone(m.props.withArgs)}
	for name, named := range copied.props.byName {
		named.all = slices.Clip(named.all)
		copied.props.byName[name] = named
	}
	return &copied
}
