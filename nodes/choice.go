package nodes

// offerChannels lists the channels that a DCC handshake may be given, and reports whether there is one.
func (n *Network) offerChannels() bool {
	if n.mac.Choice == AnyChannel {
		n.spectrum.listUnheld(&n.offered)
	} else if n.spectrum.listVacant(&n.offered); n.offered.count == 0 && n.mac.Choice == PreferFree {
		n.spectrum.listUnheld(&n.offered)
	}
	return n.offered.count > 0
}

// chooseChannel takes one of the channels on offer, for a new connection or for one that switches.
func (n *Network) chooseChannel() int {
	if n.mac.ChannelsAlike {
		return n.offered.takeFirst() // It is as good as any, and needs no draw.
	}
	return n.offered.take(n.stream.Below(n.offered.count))
}
