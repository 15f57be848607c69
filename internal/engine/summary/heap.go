package summary

// A minHeap yields its cheapest value first and, among equals, the oldest.
// container/heap would box every value.
type minHeap[V any] struct {
	entries []heapEntry[V]
	pushed  int
}

type heapEntry[V any] struct {
	cost  cost
	order int
	value V
}

func (h *minHeap[V]) empty() bool { return len(h.entries) == 0 }

func (h *minHeap[V]) less(i, j int) bool {
	a, b := &h.entries[i], &h.entries[j]
	return a.cost < b.cost || a.cost == b.cost && a.order < b.order
}

func (h *minHeap[V]) push(c cost, value V) {
	h.pushed++
	h.entries = append(h.entries, heapEntry[V]{c, h.pushed, value})
	for i := len(h.entries) - 1; i > 0 && h.less(i, (i-1)/2); i = (i - 1) / 2 {
		h.entries[i], h.entries[(i-1)/2] = h.entries[(i-1)/2], h.entries[i]
	}
}

func (h *minHeap[V]) pop() (cost, V) {
	least := h.entries[0]
	if last := pop(&h.entries); !h.empty() {
		h.entries[0] = last
	}
	for i, child := 0, 1; child < len(h.entries); i, child = child, 2*child+1 {
		if child+1 < len(h.entries) && h.less(child+1, child) {
			child++
		}
		if !h.less(child, i) {
			break
		}
		h.entries[i], h.entries[child] = h.entries[child], h.entries[i]
	}
	return least.cost, least.value
}
