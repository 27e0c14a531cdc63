package state

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math/bits"

	"decider/internal/model"
)

// Decide adds a step to the node's history. The peer may be -1.
func (r *Run) Decide(node int32, kind model.DecisionKind, object, peer int32) {
	step := uint64(kind)<<56 | uint64(peer+1)<<32 | uint64(uint32(object))
	history := &r.histories[node]
	*history = bits.RotateLeft64((*history^step)*0x9e3779b97f4a7c15, 29)
	if r.Setup.OnDecision != nil {
		r.report(node, kind, object, peer)
	}
}

func (r *Run) report(node int32, kind model.DecisionKind, object, peer int32) {
	r.Setup.OnDecision(model.Decision{
		At: r.Now, Node: node, Kind: kind, Object: object, Peer: peer,
		Event: r.Doing.Event.String(), From: r.Links.Peer(r.Doing.Face),
	})
}

// Digest returns a hash of all nodes' histories.
func (r *Run) Digest() string {
	var all []byte
	for _, history := range r.histories {
		all = binary.BigEndian.AppendUint64(all, history)
	}
	sum := sha256.Sum256(all)
	return hex.EncodeToString(sum[:8])
}
