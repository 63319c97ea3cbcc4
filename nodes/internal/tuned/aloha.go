package tuned

// Contend gives each idle node with a packet its chance to send a request, and
// reports whether any did. If so, Handshake must follow. While all channels stay held no
// request can matter, and none is drawn.
func (n *Network) Contend() bool {
	n.inputs.expectLoneRequest()
	return n.mayConnect && !n.requests.Skip(n.roster.contending)
}

// Handshake returns the node whose request succeeds, or −1.
func (n *Network) Handshake() int {
	place := n.requests.Only(n.roster.contending)
	if place < 0 {
		return -1
	}
	n.sawLoneRequest()
	if n.errored() {
		return -1
	}
	if n.mac.Terminate && n.errored() {
		return -1 // This error model exposes a handshake twice.
	}
	winner := int(n.roster.order[place])
	switch n.mac.Control {
	case DCC:
	case DCCShared:
		if n.spectrum.busy.has(0) {
			return -1
		}
	case HCC:
		// Only a lone request needs to know the slot's hop channel.
		n.newest = n.stream.Below(n.spectrum.channels)
		if n.spectrum.busy.has(n.newest) || n.spectrum.held.has(n.newest) {
			return -1
		}
		n.receiver = n.otherThan(winner, len(n.links))
		if !n.roster.isIdle(n.receiver) {
			return -1
		} else if n.queues != nil { // For reportOffer: the hop might have been any of these.
			n.spectrum.listVacant(&n.offered)
			n.offered.remove(n.newest)
		}
	}
	return winner
}

func (n *Network) errored() bool { return n.mac.Error > 0 && n.errors.Count(1) > 0 }

// otherThan draws a node other than the given one from the first places of the roster.
func (n *Network) otherThan(node, places int) int {
	place := n.stream.Below(places - 1)
	if place == int(n.roster.place[node]) {
		place = places - 1
	}
	return int(n.roster.order[place])
}

// SetUp gives the winner of the handshake a connection, if it can have one.
func (n *Network) SetUp(winner int) {
	switch {
	case n.mac.Control == HCC:
		n.connect(winner, n.receiver, n.newest)
	case n.roster.idle >= 2 && n.connections < n.spectrum.channels-1 && n.offerChannels():
		n.receiver = n.otherThan(winner, n.roster.idle)
		n.newest = n.chooseChannel()
		n.connect(winner, n.receiver, n.newest)
	}
}
