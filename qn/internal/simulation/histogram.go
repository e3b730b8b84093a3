package simulation

import (
	"math"
	"slices"
)

const (
	bucketBits = 7  // 128 buckets to each doubling of the time
	octavesLow = 10 // times below the scale by more doublings than this share the first bucket

	subBuckets    = 64 // into which a bucket is split
	mostSplits    = 5  // of a bucket, its sub-buckets, and so on
	neighbourhood = 16 // buckets on each side, with which a bucket is compared and split
	leastToSplit  = 32 // times in a bucket
	crowdedShare  = 1.0 / 6
)

// stays records the times of visits or passes.
type stays struct{ wait, response histogram }

func newStays(scale float64, lumpy bool) *stays {
	h := histogram{offset: bucketOf(scale) - octavesLow<<bucketBits, lumpy: lumpy}
	return &stays{h, h}
}

func (s *stays) add(wait, response float64) {
	s.wait.add(wait)
	s.response.add(response)
}

// histogram counts times in buckets of equal relative width, so its size depends on their range and not their number.
//
// A long constant delay can put a whole distribution into one such bucket. So a bucket that holds far more than its
// neighbours is split into equal parts, and they with it. The times that come later show how its count is spread.
type histogram struct {
	offset     int     // the bucket that counts[0] is for
	start, end float64 // of the bucket that it splits, if depth is above 0
	depth      int
	lumpy      bool // the model has constant times

	zeros  uint32
	counts []uint32
	atoms  []atom       // by bucket, if lumpy
	splits []*histogram // by bucket, as far as the last that is split
}

// atom is a time that comes up again and again, as a constant service time does. Spreading it over its bucket would
// put the probability beyond it far off.
type atom struct {
	at          float64
	hits, below uint32 // the times in the bucket that were equal to it, and less
}

func bucketOf(time float64) int { return int(math.Float64bits(time) >> (52 - bucketBits)) }

func bucketStart(bucket int) float64 {
	return math.Float64frombits(uint64(bucket) << (52 - bucketBits))
}

func (h *histogram) index(time float64) int {
	if h.depth == 0 {
		return max(0, bucketOf(time)-h.offset)
	}
	return max(0, min(subBuckets-1, int(subBuckets*(time-h.start)/(h.end-h.start))))
}

// edge returns the time at which a bucket starts.
func (h *histogram) edge(i int) float64 {
	switch {
	case h.depth > 0:
		return h.start + (h.end-h.start)*float64(i)/subBuckets
	case i == 0:
		return 0
	}
	return bucketStart(h.offset + i)
}

// reaching returns a list that is long enough to have the index.
func reaching[T any](list []T, index int) []T {
	if index < len(list) {
		return list
	}
	return append(list, make([]T, index+1-len(list))...)
}

func (h *histogram) add(time float64) {
	if time <= 0 {
		h.zeros++
		return
	}
	i := h.index(time)
	if i >= len(h.counts) {
		h.counts = reaching(h.counts, i)
	}
	h.counts[i]++
	if h.lumpy && h.isAtom(i, time) {
		return
	}
	if i < len(h.splits) && h.splits[i] != nil {
		h.splits[i].add(time)
	} else if h.counts[i]%leastToSplit == 0 && h.isCrowded(i) {
		h.splitAround(i)
	}
}

// isAtom counts a time towards its bucket's atom, and reports whether it is that.
func (h *histogram) isAtom(i int, time float64) bool {
	if i >= len(h.atoms) {
		h.atoms = reaching(h.atoms, i)
	}
	switch a := &h.atoms[i]; {
	case math.Abs(time-a.at) <= 1e-9*time:
		a.hits++
		return true
	case a.hits <= 1: // a candidate holds the bucket only once it has come up twice running
		*a = atom{at: time, hits: 1}
	case time < a.at:
		a.below++
	}
	return false
}

// isCrowded compares a bucket with its neighbours. The first holds every short time, and is compared with all.
func (h *histogram) isCrowded(i int) bool {
	const checksBeforeSettled = 8
	if checks := h.counts[i] / leastToSplit; h.depth == mostSplits || checks > checksBeforeSettled && checks&(checks-1) != 0 {
		return false
	}
	around := h.counts[max(0, i-neighbourhood):min(len(h.counts), i+neighbourhood+1)]
	if i == 0 && h.depth == 0 {
		around = h.counts
	}
	total := 0.0
	for _, count := range around {
		total += float64(count)
	}
	spread := h.counts[i]
	if h.lumpy {
		spread -= h.atoms[i].hits
	}
	return spread >= leastToSplit/2 && float64(spread) > crowdedShare*total
}

func (h *histogram) splitAround(crowded int) {
	last := crowded + neighbourhood
	if h.depth > 0 {
		last = min(last, subBuckets-1)
	}
	h.splits = reaching(h.splits, last)
	for i := max(0, crowded-neighbourhood); i <= last; i++ {
		if h.splits[i] == nil {
			h.splits[i] = &histogram{start: h.edge(i), end: h.edge(i + 1), depth: h.depth + 1, lumpy: h.lumpy}
		}
	}
}

// tailTable is a histogram frozen for reading. Its counts are those in each bucket and all later ones.
type tailTable struct {
	histogram
	parts []*tailTable // by bucket, as splits; nil where no time has come since the split
}

func (h *histogram) frozen() *tailTable {
	t := &tailTable{histogram: *h, parts: make([]*tailTable, len(h.splits))}
	t.counts, t.atoms, t.splits = append(slices.Clone(h.counts), 0), slices.Clone(h.atoms), nil
	for i := len(h.counts) - 1; i >= 0; i-- {
		t.counts[i] += t.counts[i+1]
	}
	for i, split := range h.splits {
		if split != nil && split.counts != nil {
			t.parts[i] = split.frozen()
		}
	}
	return t
}

func (t *tailTable) size() float64 { return float64(t.zeros) + float64(t.counts[0]) }

// longer returns how many of the times are above one that is not negative.
func (t *tailTable) longer(time float64) float64 {
	i := t.index(math.Abs(time))
	if i >= len(t.counts)-1 {
		return 0
	}
	start, end := t.edge(i), t.edge(i+1)
	beyond, within := float64(t.counts[i+1]), float64(t.counts[i]-t.counts[i+1])
	var a atom
	if i < len(t.atoms) && t.atoms[i].hits > 1 {
		a = t.atoms[i]
	}
	pastAtom := time*(1+2e-14) >= a.at
	within -= float64(a.hits)
	if !pastAtom {
		beyond += float64(a.hits)
	}
	// The other times are spread as the bucket's parts show, or else evenly on their side of the atom.
	switch below := float64(a.below); {
	case i < len(t.parts) && t.parts[i] != nil:
		return beyond + within*t.parts[i].longer(time)/t.parts[i].size()
	case pastAtom:
		return beyond + (within-below)*min(1, (end-time)/(end-max(start, a.at)))
	default:
		return beyond + within - below + below*(a.at-time)/(a.at-start)
	}
}
