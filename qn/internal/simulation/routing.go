package simulation

import "slices"

// route sends on a job that has finished its service, or blocks it.
func (e *engine) route(j *job) {
	s, from := j.stream, j.stream.station
	s.total.Completed++
	m := s.onward.next()
	j.bound, j.endsPass = m.to, m.renews || m.to == nil
	if j.endsPass && !s.chain.goesStraightBack {
		e.vacate(j)
		s.chain.endPass(j).Completed++
		e.goOutside(j, s.chain)
	} else {
		if j.bound == nil {
			j.bound = s.chain.firstStop()
		}
		switch to := j.bound.station; {
		case to == from:
			e.vacate(j)
			e.returning.pushBack(j)
		case to.isFull() && to.blocks:
			e.block(j)
		case e.clock.whole && !to.blocks:
			e.vacate(j)
			e.landing.pushBack(j)
		default:
			e.vacate(j)
			e.land(j)
		}
	}
}

// finishRouting follows a completion. Jobs that return to the station rejoin it only now that their server has been given
// away, and before blocked jobs can take their places.
func (e *engine) finishRouting(st *station) {
	for e.returning.first != nil {
		e.land(e.returning.take())
	}
	if st.blocked.first != nil {
		e.unblock(st)
	}
}

// landWhenDue lands the jobs that are between stations, once every service that ends at this instant has. They then
// find the room and the servers that come free, in whatever order the stations were declared.
func (e *engine) landWhenDue() {
	if timer, at := e.calendar.next(); at == e.now && timer < e.patienceTimer {
		return
	}
	for e.landing.first != nil {
		e.land(e.landing.take())
	}
}

// land brings a job that has left its station to the stream that it is bound for.
func (e *engine) land(j *job) {
	c, to := j.stream.chain, j.bound
	if j.endsPass {
		c.endPass(j).Completed++
		e.startPass(j, to)
		return
	}
	if to.total.Offered++; !to.station.isFull() {
		e.admit(j, to)
		return
	}
	to.total.Lost++
	e.lose(j, c)
}

// lose ends the pass of a job that was dropped or gave up.
func (e *engine) lose(j *job, c *chain) {
	c.endPass(j).Lost++
	if j.bound = nil; c.goesStraightBack {
		e.startPass(j, c.firstStop())
	} else {
		e.goOutside(j, c)
	}
}

func (e *engine) block(j *job) {
	from, to := j.stream.station, j.bound.station
	to.blocked.pushBack(j)
	from.heldFor = append(from.heldFor, to)
	e.reschedule(from)
}

// unblock gives the room at a station to the jobs that have been blocked longest, and so on back along the line.
func (e *engine) unblock(st *station) {
	for st.blocked.first != nil && !st.isFull() {
		j := st.blocked.take()
		from := j.stream.station
		i := slices.Index(from.heldFor, st)
		from.heldFor = slices.Delete(from.heldFor, i, i+1)
		j.stream.settle(e.now)
		e.vacate(j)
		e.land(j)
		e.unblock(from)
	}
}
