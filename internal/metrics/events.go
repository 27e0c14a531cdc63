package metrics

// These are the events that raise a count, and belong to no request.

// Missed notes a look-up that found nothing in the node's store.
func (r *Recorder) Missed(node int32) { r.nodes[node].Misses++ }

// Hit notes a look-up that the node's store answered.
func (r *Recorder) Hit(node int32) { r.nodes[node].Hits++ }

// Admitted notes a new copy in the node's store.
func (r *Recorder) Admitted(node int32) { r.nodes[node].Admissions++ }

// Evicted notes that a replacement policy has removed a copy.
func (r *Recorder) Evicted(node int32) {
	r.nodes[node].Evictions++
	r.course.current.Evictions++
}

// DataCrossed notes that Data of this logical size has come over a link.
func (r *Recorder) DataCrossed(size int64) { r.dataBytes += size }

// Pushed notes a copy that was sent unasked.
func (r *Recorder) Pushed() { r.counts.Pushes++ }

// PushUsed notes the first use of a pushed copy.
func (r *Recorder) PushUsed() { r.counts.PushesUsed++ }

// Prefetched notes an Interest that a node sent on its own.
func (r *Recorder) Prefetched() { r.counts.Prefetches++ }

// PrefetchUsed notes the first use of a prefetched copy.
func (r *Recorder) PrefetchUsed() { r.counts.PrefetchesUsed++ }

// Steered notes an Interest that was sent toward a chosen node.
func (r *Recorder) Steered() { r.counts.Steered++ }

// SteeredHit notes that a store has answered such an Interest.
func (r *Recorder) SteeredHit() { r.counts.SteeredHits++ }

// FellBack notes that such an Interest has come back.
func (r *Recorder) FellBack() { r.counts.Fallbacks++ }

// Forwarded notes an Interest that was sent by a link of the strategy's choice.
func (r *Recorder) Forwarded() { r.counts.Forwarded++ }

// Held notes that the strategy has held an Interest.
func (r *Recorder) Held() { r.counts.Held++ }

// Discarded notes that a node has dropped an Interest, with or without a Nack.
func (r *Recorder) Discarded() { r.counts.Discarded++ }

// Declined notes a hit that the strategy has refused.
func (r *Recorder) Declined() { r.counts.Declined++ }

// Notified notes a notice that was put on a link, and the bytes that it declared.
func (r *Recorder) Notified(bytes int64) {
	r.counts.Notices++
	r.noticeBytes += bytes
}

// Relayed notes a subscribed stream's packet that was put on a link.
func (r *Recorder) Relayed() { r.counts.StreamPushes++ }

// Signalled notes control messages that take no simulated time.
func (r *Recorder) Signalled(bytes int64) { r.signalBytes += bytes }

// FieldDeclared notes the bits that a field of the strategy's would take on each packet.
func (r *Recorder) FieldDeclared(interestBits, dataBits int) {
	r.fields.interest += int64(interestBits)
	r.fields.data += int64(dataBits)
}
