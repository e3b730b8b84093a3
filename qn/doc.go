// Package qn solves queueing networks.
//
// Describe a [Model], check it into a [Network] with [New], and call [Network.Solve]. The [Result] gives each
// [Measure], and says which [Method] found it and whether that method is exact. Times may be in any one unit;
// rates are per that unit.
//
// Where no exact method is quick enough, [Auto] compares an approximation with a short simulation of the network, and
// returns that simulation if they differ by more than 5%. The result's [Check] says how that went.
//
// Errors name stations and classes as the model does. A model that makes no sense gives a [*ModelError], one with no
// steady state an [*UnstableError], and a method that cannot be used a [*MethodError].
package qn
