package cli

import (
	"context"
	"runtime/debug"

	"github.com/bcaret/bcaret/internal/limit"
)

// LimitMemory bounds the process's memory, for work under the returned
// context. With 0 bytes, the bound follows from what the machine has free.
func (c *Console) LimitMemory(ctx context.Context, bytes int64) context.Context {
	if bytes == 0 {
		return ctx
	}
	debug.SetMemoryLimit(bytes)
	return limit.WithMemory(ctx, bytes)
}
