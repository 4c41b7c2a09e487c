\ A winter day of a town's heat network, in steps of two hours. Heat is in MW and cost in euros.
\ A plant that is built carries one day's share of its yearly cost.
Minimize
 cost:
  620 build(wood) + 180 build(gas) + 70 build(oil) + 480 build(pump)
  + 28 heat(1,wood) + 40 on(1,wood) + 92 heat(1,gas) + 20 on(1,gas) + 150 heat(1,oil) + 8 on(1,oil) + 36 heat(1,pump) + 10 on(1,pump)
  + 28 heat(2,wood) + 40 on(2,wood) + 92 heat(2,gas) + 20 on(2,gas) + 150 heat(2,oil) + 8 on(2,oil) + 32 heat(2,pump) + 10 on(2,pump)
  + 28 heat(3,wood) + 40 on(3,wood) + 92 heat(3,gas) + 20 on(3,gas) + 150 heat(3,oil) + 8 on(3,oil) + 44 heat(3,pump) + 10 on(3,pump)
  + 28 heat(4,wood) + 40 on(4,wood) + 92 heat(4,gas) + 20 on(4,gas) + 150 heat(4,oil) + 8 on(4,oil) + 96 heat(4,pump) + 10 on(4,pump)
  + 28 heat(5,wood) + 40 on(5,wood) + 92 heat(5,gas) + 20 on(5,gas) + 150 heat(5,oil) + 8 on(5,oil) + 104 heat(5,pump) + 10 on(5,pump)
  + 28 heat(6,wood) + 40 on(6,wood) + 92 heat(6,gas) + 20 on(6,gas) + 150 heat(6,oil) + 8 on(6,oil) + 70 heat(6,pump) + 10 on(6,pump)
  + 28 heat(7,wood) + 40 on(7,wood) + 92 heat(7,gas) + 20 on(7,gas) + 150 heat(7,oil) + 8 on(7,oil) + 56 heat(7,pump) + 10 on(7,pump)
  + 28 heat(8,wood) + 40 on(8,wood) + 92 heat(8,gas) + 20 on(8,gas) + 150 heat(8,oil) + 8 on(8,oil) + 60 heat(8,pump) + 10 on(8,pump)
  + 28 heat(9,wood) + 40 on(9,wood) + 92 heat(9,gas) + 20 on(9,gas) + 150 heat(9,oil) + 8 on(9,oil) + 110 heat(9,pump) + 10 on(9,pump)
  + 28 heat(10,wood) + 40 on(10,wood) + 92 heat(10,gas) + 20 on(10,gas) + 150 heat(10,oil) + 8 on(10,oil) + 124 heat(10,pump) + 10 on(10,pump)
  + 28 heat(11,wood) + 40 on(11,wood) + 92 heat(11,gas) + 20 on(11,gas) + 150 heat(11,oil) + 8 on(11,oil) + 88 heat(11,pump) + 10 on(11,pump)
  + 28 heat(12,wood) + 40 on(12,wood) + 92 heat(12,gas) + 20 on(12,gas) + 150 heat(12,oil) + 8 on(12,oil) + 48 heat(12,pump) + 10 on(12,pump)
Subject To
 need(1): heat(1,wood) + heat(1,gas) + heat(1,oil) + heat(1,pump) = 9
 need(2): heat(2,wood) + heat(2,gas) + heat(2,oil) + heat(2,pump) = 8
 need(3): heat(3,wood) + heat(3,gas) + heat(3,oil) + heat(3,pump) = 14
 need(4): heat(4,wood) + heat(4,gas) + heat(4,oil) + heat(4,pump) = 26
 need(5): heat(5,wood) + heat(5,gas) + heat(5,oil) + heat(5,pump) = 24
 need(6): heat(6,wood) + heat(6,gas) + heat(6,oil) + heat(6,pump) = 18
 need(7): heat(7,wood) + heat(7,gas) + heat(7,oil) + heat(7,pump) = 15
 need(8): heat(8,wood) + heat(8,gas) + heat(8,oil) + heat(8,pump) = 16
 need(9): heat(9,wood) + heat(9,gas) + heat(9,oil) + heat(9,pump) = 23
 need(10): heat(10,wood) + heat(10,gas) + heat(10,oil) + heat(10,pump) = 29
 need(11): heat(11,wood) + heat(11,gas) + heat(11,oil) + heat(11,pump) = 22
 need(12): heat(12,wood) + heat(12,gas) + heat(12,oil) + heat(12,pump) = 12
 most(1,wood): heat(1,wood) - 18 on(1,wood) <= 0
 most(1,gas): heat(1,gas) - 20 on(1,gas) <= 0
 most(1,oil): heat(1,oil) - 12 on(1,oil) <= 0
 most(1,pump): heat(1,pump) - 10 on(1,pump) <= 0
 most(2,wood): heat(2,wood) - 18 on(2,wood) <= 0
 most(2,gas): heat(2,gas) - 20 on(2,gas) <= 0
 most(2,oil): heat(2,oil) - 12 on(2,oil) <= 0
 most(2,pump): heat(2,pump) - 10 on(2,pump) <= 0
 most(3,wood): heat(3,wood) - 18 on(3,wood) <= 0
 most(3,gas): heat(3,gas) - 20 on(3,gas) <= 0
 most(3,oil): heat(3,oil) - 12 on(3,oil) <= 0
 most(3,pump): heat(3,pump) - 10 on(3,pump) <= 0
 most(4,wood): heat(4,wood) - 18 on(4,wood) <= 0
 most(4,gas): heat(4,gas) - 20 on(4,gas) <= 0
 most(4,oil): heat(4,oil) - 12 on(4,oil) <= 0
 most(4,pump): heat(4,pump) - 10 on(4,pump) <= 0
 most(5,wood): heat(5,wood) - 18 on(5,wood) <= 0
 most(5,gas): heat(5,gas) - 20 on(5,gas) <= 0
 most(5,oil): heat(5,oil) - 12 on(5,oil) <= 0
 most(5,pump): heat(5,pump) - 10 on(5,pump) <= 0
 most(6,wood): heat(6,wood) - 18 on(6,wood) <= 0
 most(6,gas): heat(6,gas) - 20 on(6,gas) <= 0
 most(6,oil): heat(6,oil) - 12 on(6,oil) <= 0
 most(6,pump): heat(6,pump) - 10 on(6,pump) <= 0
 most(7,wood): heat(7,wood) - 18 on(7,wood) <= 0
 most(7,gas): heat(7,gas) - 20 on(7,gas) <= 0
 most(7,oil): heat(7,oil) - 12 on(7,oil) <= 0
 most(7,pump): heat(7,pump) - 10 on(7,pump) <= 0
 most(8,wood): heat(8,wood) - 18 on(8,wood) <= 0
 most(8,gas): heat(8,gas) - 20 on(8,gas) <= 0
 most(8,oil): heat(8,oil) - 12 on(8,oil) <= 0
 most(8,pump): heat(8,pump) - 10 on(8,pump) <= 0
 most(9,wood): heat(9,wood) - 18 on(9,wood) <= 0
 most(9,gas): heat(9,gas) - 20 on(9,gas) <= 0
 most(9,oil): heat(9,oil) - 12 on(9,oil) <= 0
 most(9,pump): heat(9,pump) - 10 on(9,pump) <= 0
 most(10,wood): heat(10,wood) - 18 on(10,wood) <= 0
 most(10,gas): heat(10,gas) - 20 on(10,gas) <= 0
 most(10,oil): heat(10,oil) - 12 on(10,oil) <= 0
 most(10,pump): heat(10,pump) - 10 on(10,pump) <= 0
 most(11,wood): heat(11,wood) - 18 on(11,wood) <= 0
 most(11,gas): heat(11,gas) - 20 on(11,gas) <= 0
 most(11,oil): heat(11,oil) - 12 on(11,oil) <= 0
 most(11,pump): heat(11,pump) - 10 on(11,pump) <= 0
 most(12,wood): heat(12,wood) - 18 on(12,wood) <= 0
 most(12,gas): heat(12,gas) - 20 on(12,gas) <= 0
 most(12,oil): heat(12,oil) - 12 on(12,oil) <= 0
 most(12,pump): heat(12,pump) - 10 on(12,pump) <= 0
 least(1,wood): heat(1,wood) - 8 on(1,wood) >= 0
 least(1,gas): heat(1,gas) - 3 on(1,gas) >= 0
 least(1,oil): heat(1,oil) - 1 on(1,oil) >= 0
 least(1,pump): heat(1,pump) - 2 on(1,pump) >= 0
 least(2,wood): heat(2,wood) - 8 on(2,wood) >= 0
 least(2,gas): heat(2,gas) - 3 on(2,gas) >= 0
 least(2,oil): heat(2,oil) - 1 on(2,oil) >= 0
 least(2,pump): heat(2,pump) - 2 on(2,pump) >= 0
 least(3,wood): heat(3,wood) - 8 on(3,wood) >= 0
 least(3,gas): heat(3,gas) - 3 on(3,gas) >= 0
 least(3,oil): heat(3,oil) - 1 on(3,oil) >= 0
 least(3,pump): heat(3,pump) - 2 on(3,pump) >= 0
 least(4,wood): heat(4,wood) - 8 on(4,wood) >= 0
 least(4,gas): heat(4,gas) - 3 on(4,gas) >= 0
 least(4,oil): heat(4,oil) - 1 on(4,oil) >= 0
 least(4,pump): heat(4,pump) - 2 on(4,pump) >= 0
 least(5,wood): heat(5,wood) - 8 on(5,wood) >= 0
 least(5,gas): heat(5,gas) - 3 on(5,gas) >= 0
 least(5,oil): heat(5,oil) - 1 on(5,oil) >= 0
 least(5,pump): heat(5,pump) - 2 on(5,pump) >= 0
 least(6,wood): heat(6,wood) - 8 on(6,wood) >= 0
 least(6,gas): heat(6,gas) - 3 on(6,gas) >= 0
 least(6,oil): heat(6,oil) - 1 on(6,oil) >= 0
 least(6,pump): heat(6,pump) - 2 on(6,pump) >= 0
 least(7,wood): heat(7,wood) - 8 on(7,wood) >= 0
 least(7,gas): heat(7,gas) - 3 on(7,gas) >= 0
 least(7,oil): heat(7,oil) - 1 on(7,oil) >= 0
 least(7,pump): heat(7,pump) - 2 on(7,pump) >= 0
 least(8,wood): heat(8,wood) - 8 on(8,wood) >= 0
 least(8,gas): heat(8,gas) - 3 on(8,gas) >= 0
 least(8,oil): heat(8,oil) - 1 on(8,oil) >= 0
 least(8,pump): heat(8,pump) - 2 on(8,pump) >= 0
 least(9,wood): heat(9,wood) - 8 on(9,wood) >= 0
 least(9,gas): heat(9,gas) - 3 on(9,gas) >= 0
 least(9,oil): heat(9,oil) - 1 on(9,oil) >= 0
 least(9,pump): heat(9,pump) - 2 on(9,pump) >= 0
 least(10,wood): heat(10,wood) - 8 on(10,wood) >= 0
 least(10,gas): heat(10,gas) - 3 on(10,gas) >= 0
 least(10,oil): heat(10,oil) - 1 on(10,oil) >= 0
 least(10,pump): heat(10,pump) - 2 on(10,pump) >= 0
 least(11,wood): heat(11,wood) - 8 on(11,wood) >= 0
 least(11,gas): heat(11,gas) - 3 on(11,gas) >= 0
 least(11,oil): heat(11,oil) - 1 on(11,oil) >= 0
 least(11,pump): heat(11,pump) - 2 on(11,pump) >= 0
 least(12,wood): heat(12,wood) - 8 on(12,wood) >= 0
 least(12,gas): heat(12,gas) - 3 on(12,gas) >= 0
 least(12,oil): heat(12,oil) - 1 on(12,oil) >= 0
 least(12,pump): heat(12,pump) - 2 on(12,pump) >= 0
 built(1,wood): on(1,wood) - build(wood) <= 0
 built(1,gas): on(1,gas) - build(gas) <= 0
 built(1,oil): on(1,oil) - build(oil) <= 0
 built(1,pump): on(1,pump) - build(pump) <= 0
 built(2,wood): on(2,wood) - build(wood) <= 0
 built(2,gas): on(2,gas) - build(gas) <= 0
 built(2,oil): on(2,oil) - build(oil) <= 0
 built(2,pump): on(2,pump) - build(pump) <= 0
 built(3,wood): on(3,wood) - build(wood) <= 0
 built(3,gas): on(3,gas) - build(gas) <= 0
 built(3,oil): on(3,oil) - build(oil) <= 0
 built(3,pump): on(3,pump) - build(pump) <= 0
 built(4,wood): on(4,wood) - build(wood) <= 0
 built(4,gas): on(4,gas) - build(gas) <= 0
 built(4,oil): on(4,oil) - build(oil) <= 0
 built(4,pump): on(4,pump) - build(pump) <= 0
 built(5,wood): on(5,wood) - build(wood) <= 0
 built(5,gas): on(5,gas) - build(gas) <= 0
 built(5,oil): on(5,oil) - build(oil) <= 0
 built(5,pump): on(5,pump) - build(pump) <= 0
 built(6,wood): on(6,wood) - build(wood) <= 0
 built(6,gas): on(6,gas) - build(gas) <= 0
 built(6,oil): on(6,oil) - build(oil) <= 0
 built(6,pump): on(6,pump) - build(pump) <= 0
 built(7,wood): on(7,wood) - build(wood) <= 0
 built(7,gas): on(7,gas) - build(gas) <= 0
 built(7,oil): on(7,oil) - build(oil) <= 0
 built(7,pump): on(7,pump) - build(pump) <= 0
 built(8,wood): on(8,wood) - build(wood) <= 0
 built(8,gas): on(8,gas) - build(gas) <= 0
 built(8,oil): on(8,oil) - build(oil) <= 0
 built(8,pump): on(8,pump) - build(pump) <= 0
 built(9,wood): on(9,wood) - build(wood) <= 0
 built(9,gas): on(9,gas) - build(gas) <= 0
 built(9,oil): on(9,oil) - build(oil) <= 0
 built(9,pump): on(9,pump) - build(pump) <= 0
 built(10,wood): on(10,wood) - build(wood) <= 0
 built(10,gas): on(10,gas) - build(gas) <= 0
 built(10,oil): on(10,oil) - build(oil) <= 0
 built(10,pump): on(10,pump) - build(pump) <= 0
 built(11,wood): on(11,wood) - build(wood) <= 0
 built(11,gas): on(11,gas) - build(gas) <= 0
 built(11,oil): on(11,oil) - build(oil) <= 0
 built(11,pump): on(11,pump) - build(pump) <= 0
 built(12,wood): on(12,wood) - build(wood) <= 0
 built(12,gas): on(12,gas) - build(gas) <= 0
 built(12,oil): on(12,oil) - build(oil) <= 0
 built(12,pump): on(12,pump) - build(pump) <= 0
Binaries
 build(wood) build(gas) build(oil) build(pump)
 on(1,wood) on(1,gas) on(1,oil) on(1,pump)
 on(2,wood) on(2,gas) on(2,oil) on(2,pump)
 on(3,wood) on(3,gas) on(3,oil) on(3,pump)
 on(4,wood) on(4,gas) on(4,oil) on(4,pump)
 on(5,wood) on(5,gas) on(5,oil) on(5,pump)
 on(6,wood) on(6,gas) on(6,oil) on(6,pump)
 on(7,wood) on(7,gas) on(7,oil) on(7,pump)
 on(8,wood) on(8,gas) on(8,oil) on(8,pump)
 on(9,wood) on(9,gas) on(9,oil) on(9,pump)
 on(10,wood) on(10,gas) on(10,oil) on(10,pump)
 on(11,wood) on(11,gas) on(11,oil) on(11,pump)
 on(12,wood) on(12,gas) on(12,oil) on(12,pump)
End
