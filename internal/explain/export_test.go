package explain

// LimitSteps replaces the stated budget of steps, so that small models reach it.
func (x *Explainer) LimitSteps(steps int) {
	x.maxSteps, x.spareSteps, x.foldedSteps = steps, steps, steps
}
