package verify

import (
	"context"

	"github.com/bcaret/bcaret/internal/model/pds"
)

// Reach returns the reachable heads without a rule, and the rules that no run takes.
func (m *Model) Reach(ctx context.Context) (stuck []pds.Config, unreachable []pds.RuleID, err error) {
	session, err := m.Open(ctx, Options{})
	if err != nil {
		return nil, nil, err
	}
	return session.Graph.StuckHeads(), session.Graph.UnreachableRules(), nil
}
