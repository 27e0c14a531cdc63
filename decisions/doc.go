// Package decisions is the contract between a caching strategy and the engines.
//
// A [Strategy] has one required method, Admit, and [Register] gives it a name. It opts
// into more by adding the methods of small interfaces, the hooks:
//
//   - around a run: [Starter], [Ender], [Offline]
//   - to watch: [RequestObserver], [InterestObserver], [AnswerObserver], [DataObserver],
//     [StoreObserver], [FallbackObserver], [Overhearer]
//   - to lead Interests: [Steerer], [Router], [StreamRequester]
//   - to act, through [Actions]: [HitHandler], [DataHandler], [RoomMaker],
//     [EvictionHandler], [PushHandler], [NoticeHandler], [TimerHandler], [LinkHandler],
//     [LeaveHandler]
//   - to evict: [Replacer], which brings a [Policy]
//
// Hooks read the [Network], a [Node], and the [Interest] or [Data] in hand. They keep
// state in a [Field] or a [Table], and report it with a [Counter] or a [Gauge].
// An [Agent] answers for a policy that is trained from Python.
//
// One value serves every node of one run, and is called from one goroutine. Draw random
// numbers only from [Node.Rand], and let no map order or wall clock reach a choice: then
// every engine makes the same decisions. Arguments are valid only during the call, except
// for nodes and the network.
//
// A simulator has to wait for the answer of a hook that leads or acts. The others are
// answered in batches, which is much faster.
package decisions
