package limit

// Both runs two pieces of work side by side, each with a guard of its own.
// If one stops or panics, Both does the same once the other has ended.
func (g *Guard) Both(first, second func(*Guard)) {
	ended := make(chan any) // with what the work panicked with
	go func() {
		defer func() { ended <- recover() }()
		second(NewGuard(g.ctx))
	}()
	defer func() {
		if caught := <-ended; caught != nil {
			panic(caught)
		}
	}()
	first(g)
}
