network(net).
arc(net, 0, 0, "?", 0).
arc(net, 0, 0, "d", 0).
arc(net, 0, 1, "t":"d", 0.125).
arc(net, 0, 0, "t", 0).
final(net, 0, 0).
final(net, 1, 0).
