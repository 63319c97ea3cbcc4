// Package estimate simulates one point, and gives each metric an interval, with warnings where that cannot be trusted.
// It knows nothing of the analytical model. A point goes through these steps:
//
//  1. A profile gathers what is known of the inputs before anything runs: the moments of PU periods and of packets, and
//     how long a channel remembers (profile.go). A short trial with saturated nodes says whether the MAC carries the
//     load (load.go).
//
//  2. Each metric becomes a measure: a ratio of two sums over slots (measures.go), from the columns of a cell (cell.go).
//     It carries the size of its rarest event (allowances.go), the slots that it needs to meet enough long periods
//     (tails.go), and its control variates (controls.go, watch.go, holdups.go). The allowances and the controls each
//     list the keys that they know, and a point that uses another goes without them.
//
//  3. The run keys and those needs become a plan: replicas, warm-up, least and most slots, and the targets of the
//     precision (runplan.go). PUs that would keep their phases are restarted in episodes (episodes.go).
//
//  4. A Simulation starts an engine for each replica (engines.go, member.go), and runs the cells that package
//     batchmeans asks for, round by round, until that is satisfied (simulation.go, experiment.go). It can pause, and
//     save its state, between any two stretches. A comparison runs several members in step (differences.go).
//
//  5. The result reads each measure off the cells (result.go), with percentiles, distributions and fairness in files of
//     their own, and says what the run was too short for (warnings.go).
package estimate
