package accuracy

import "slices"

// Profile describes one model, or all the models of a family.
type Profile struct {
	Words  []string         // features and distributions, sorted
	Ranges map[string]Range // by trait, such as "load"
}

// Range is the least and the most that a trait is.
type Range struct{ Least, Most float64 }

// AddWords adds features or distributions.
func (p *Profile) AddWords(words ...string) {
	for _, word := range words {
		if i, known := slices.BinarySearch(p.Words, word); !known {
			p.Words = slices.Insert(p.Words, i, word)
		}
	}
}

// Add stretches a trait's range to a value.
func (p *Profile) Add(trait string, value float64) {
	if p.Ranges == nil {
		p.Ranges = map[string]Range{}
	}
	known, ok := p.Ranges[trait]
	if !ok {
		known = Range{value, value}
	}
	p.Ranges[trait] = Range{min(known.Least, value), max(known.Most, value)}
}

// Include stretches the profile to cover another.
func (p *Profile) Include(other Profile) {
	p.AddWords(other.Words...)
	for trait, r := range other.Ranges {
		p.Add(trait, r.Least)
		p.Add(trait, r.Most)
	}
}

// Includes reports whether another profile lies wholly inside this one.
func (p Profile) Includes(other Profile) bool {
	for _, word := range other.Words {
		if !slices.Contains(p.Words, word) {
			return false
		}
	}
	for trait, inner := range other.Ranges {
		if outer, ok := p.Ranges[trait]; !ok || inner.Least < outer.Least || inner.Most > outer.Most {
			return false
		}
	}
	return true
}
