package interp

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/qnkernel/qnkernel/internal/report"
	"github.com/qnkernel/qnkernel/plotting"
	"github.com/qnkernel/qnkernel/qn"
)

// largeFamily is the size from which a family is folded into one symbol.
const largeFamily = 6

// sketch turns a model into a diagram.
type sketch struct {
	*solution
	diagram plotting.Diagram
	node    map[string]int // by station
	members [][]qn.Station // by node
	routes  map[string][]qn.Route
	edges   []*sketchEdge
	byEnds  map[[2]int]*sketchEdge
}

func (c *command) showDiagram() error {
	diagram, data, err := c.diagram()
	if err != nil {
		return err
	}
	titles, err := c.texts("title")
	if err != nil {
		return err
	}
	diagram.Title = strings.Join(titles, ", ")
	if len(diagram.Nodes) > plotting.MostNodes || len(diagram.Edges) > plotting.MostEdges {
		return c.Errorf(`This diagram would have %d symbols and %d arrows, and the limits are %d and %d. Declare stations that are alike `+
			`as a family, which is drawn as one, or use save "model.dot" and Graphviz.`, len(diagram.Nodes), len(diagram.Edges), plotting.MostNodes, plotting.MostEdges)
	}
	return c.present(func(o plotting.Options) drawing {
		diagram := diagram
		diagram.Options = o
		return diagram
	}, "diagram of the model "+c.model.name, data)
}

// diagram returns the current model's, with a table of its arrows. It is tinted if the model has been solved, or if the
// statement says how to solve it.
func (c *command) diagram() (plotting.Diagram, report.Table, error) {
	found, err := c.network(c.Span)
	if err == nil && (c.options.Method != "" || c.isTransient()) {
		found, err = c.solveChecked(c.Span)
	} else if err == nil && found.result == nil {
		found = c.session.solutions.solvedLike(c.cacheKey, found)
	}
	if err == nil && found.result != nil {
		err = c.checkMeans(found)
	}
	if err != nil {
		return plotting.Diagram{}, report.Table{}, err
	}
	s := &sketch{solution: found, node: map[string]int{}, routes: map[string][]qn.Route{}, byEnds: map[[2]int]*sketchEdge{}}
	for _, class := range found.model.Classes {
		s.routes[class.Name] = found.network.Routes(class.Name)
	}
	outside := s.addOutsides()
	s.addStations()
	s.addEdges(outside)
	if found.result != nil {
		c.credit(found, found.checked)
		c.notes = append(c.notes, "The shading shows utilization.")
	}
	if found.model.Routes == nil && len(found.model.Stations) > 1 {
		c.notes = append(c.notes, "The model has no routes, so its stations are drawn in the order they were declared.")
	}
	return s.diagram, s.table(), nil
}

func (s *sketch) add(node plotting.Node, members ...qn.Station) int {
	s.diagram.Nodes, s.members = append(s.diagram.Nodes, node), append(s.members, members)
	return len(s.members) - 1
}

// addOutsides returns, by class, the node where its passes start, if that is no station.
func (s *sketch) addOutsides() map[string]int {
	outside := map[string]int{}
	for _, class := range s.model.Classes {
		switch {
		case class.Kind == qn.Open:
			outside[class.Name] = s.add(plotting.Node{Name: class.Name, Kind: plotting.Source, Caption: s.arrivalsCaption(class)})
		case class.Kind == qn.Closed && class.Think.Mean() > 0:
			caption := []string{fmt.Sprintf("N = %d", class.Population), "think " + s.timeCaption(class.Think)}
			outside[class.Name] = s.add(plotting.Node{Name: class.Name, Kind: plotting.Delay, Caption: caption})
		}
	}
	return outside
}

// folds returns the groups of stations to draw as one. A family that is a line keeps its ends.
func (s *sketch) folds() (byMember map[string][]string) {
	family, isLine := map[string]string{}, map[string]bool{}
	for name, members := range s.families {
		for _, member := range members {
			family[member] = name
		}
	}
	for _, routes := range s.routes {
		for _, r := range routes {
			if r.From != r.To && family[r.From] == family[r.To] {
				isLine[family[r.From]] = true
			}
		}
	}
	byMember = map[string][]string{}
	for _, name := range slices.Sorted(maps.Keys(s.families)) {
		members := s.families[name]
		if len(members) < largeFamily {
			continue
		}
		if isLine[name] {
			members = members[1 : len(members)-1]
		}
		for _, member := range members {
			byMember[member] = members
		}
	}
	return byMember
}

// addStations puts a closed class's first station first, since the diagram starts there.
func (s *sketch) addStations() {
	folds, stations := s.folds(), slices.Clone(s.model.Stations)
	if start := slices.IndexFunc(stations, func(st qn.Station) bool { return st.Name == s.model.Classes[0].At }); start > 0 {
		first := stations[start]
		stations = slices.Insert(slices.Delete(stations, start, start+1), 0, first)
	}
	foldNode := map[string]int{} // by its first member
	for _, station := range stations {
		fold := folds[station.Name]
		if fold == nil {
			s.node[station.Name] = s.add(plotting.Node{Name: station.Name}, station)
			continue
		}
		node, known := foldNode[fold[0]]
		if !known {
			last := fold[len(fold)-1]
			node = s.add(plotting.Node{Name: strings.TrimSuffix(fold[0], "]") + ".." + last[strings.LastIndex(last, "[")+1:], Count: len(fold)})
		}
		foldNode[fold[0]], s.node[station.Name], s.members[node] = node, node, append(s.members[node], station)
	}
	for i, members := range s.members {
		if members != nil {
			s.describe(&s.diagram.Nodes[i], members)
		}
	}
}
