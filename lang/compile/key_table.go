package compile

// keyTable numbers keys in the order in which they are added.
type keyTable struct {
	keys   []int64
	rising bool    // the keys are in order, so that bisection finds them and slots is not needed
	slots  []int32 // open addressing: an entry plus one, or zero
}

func (t *keyTable) reset() { t.keys, t.slots, t.rising = t.keys[:0], t.slots[:0], true }

// find returns a key's number, or -1.
func (t *keyTable) find(key int64) int32 {
	if !t.rising {
		return *t.slot(key) - 1
	}
	low, high := 0, len(t.keys)
	for low < high {
		if middle := (low + high) / 2; t.keys[middle] < key {
			low = middle + 1
		} else {
			high = middle
		}
	}
	if low < len(t.keys) && t.keys[low] == key {
		return int32(low)
	}
	return -1
}

// add returns a key's number, giving it the next one if it is new.
func (t *keyTable) add(key int64) int32 {
	n := len(t.keys)
	if !t.rising || n > 0 && key <= t.keys[n-1] {
		if entry := t.find(key); entry >= 0 {
			return entry
		}
		if t.rising = false; 2*n >= len(t.slots) {
			t.rehash()
		}
		*t.slot(key) = int32(n + 1)
	}
	t.keys = append(grown(t.keys, 1), key)
	return int32(n)
}

func (t *keyTable) slot(key int64) *int32 {
	mask := uint64(len(t.slots) - 1)
	for i := mix(uint64(key)) & mask; ; i = (i + 1) & mask {
		if entry := t.slots[i]; entry == 0 || t.keys[entry-1] == key {
			return &t.slots[i]
		}
	}
}

func (t *keyTable) rehash() {
	size := 64
	for size < 4*len(t.keys) {
		size *= 2
	}
	t.slots = make([]int32, size)
	for entry, key := range t.keys {
		*t.slot(key) = int32(entry + 1)
	}
}
