network(Rules).
arc(Rules, 0, 0, "?").
arc(Rules, 0, 0, "^":"0").
arc(Rules, 0, 0, "e").
arc(Rules, 0, 0, "s").
arc(Rules, 0, 1, "x").
arc(Rules, 1, 0, "?").
arc(Rules, 1, 2, "^":"0").
arc(Rules, 1, 0, "e").
arc(Rules, 1, 0, "s").
arc(Rules, 1, 1, "x").
arc(Rules, 2, 3, "0":"e").
arc(Rules, 2, 0, "?").
arc(Rules, 2, 0, "^":"0").
arc(Rules, 2, 0, "e").
arc(Rules, 2, 1, "x").
arc(Rules, 3, 0, "s").
final(Rules, 0).
final(Rules, 1).
final(Rules, 2).
