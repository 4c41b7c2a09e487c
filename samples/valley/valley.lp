\ A year of a valley's power supply, month by month. Power is the mean in MW, and cost is in thousands.
Minimize
 cost: 170 build(wind) + 85 build(solar) + 60 build(gas)
  + 55 supply(1,gas) + 400 shortfall(1)
  + 55 supply(2,gas) + 400 shortfall(2)
  + 55 supply(3,gas) + 400 shortfall(3)
  + 55 supply(4,gas) + 400 shortfall(4)
  + 55 supply(5,gas) + 400 shortfall(5)
  + 55 supply(6,gas) + 400 shortfall(6)
  + 55 supply(7,gas) + 400 shortfall(7)
  + 55 supply(8,gas) + 400 shortfall(8)
  + 55 supply(9,gas) + 400 shortfall(9)
  + 55 supply(10,gas) + 400 shortfall(10)
  + 55 supply(11,gas) + 400 shortfall(11)
  + 55 supply(12,gas) + 400 shortfall(12)
Subject To
 demand(1): supply(1,wind) + supply(1,solar) + supply(1,gas) + supply(1,river) + shortfall(1) = 96
 weather(1,wind): supply(1,wind) - 0.46 build(wind) <= 0
 weather(1,solar): supply(1,solar) - 0.05 build(solar) <= 0
 plant(1): supply(1,gas) - build(gas) <= 0
 rain(1): lake(1) - lake(12) + supply(1,river) <= 6
 demand(2): supply(2,wind) + supply(2,solar) + supply(2,gas) + supply(2,river) + shortfall(2) = 92
 weather(2,wind): supply(2,wind) - 0.42 build(wind) <= 0
 weather(2,solar): supply(2,solar) - 0.08 build(solar) <= 0
 plant(2): supply(2,gas) - build(gas) <= 0
 rain(2): lake(2) - lake(1) + supply(2,river) <= 6
 demand(3): supply(3,wind) + supply(3,solar) + supply(3,gas) + supply(3,river) + shortfall(3) = 84
 weather(3,wind): supply(3,wind) - 0.38 build(wind) <= 0
 weather(3,solar): supply(3,solar) - 0.13 build(solar) <= 0
 plant(3): supply(3,gas) - build(gas) <= 0
 rain(3): lake(3) - lake(2) + supply(3,river) <= 12
 demand(4): supply(4,wind) + supply(4,solar) + supply(4,gas) + supply(4,river) + shortfall(4) = 74
 weather(4,wind): supply(4,wind) - 0.3 build(wind) <= 0
 weather(4,solar): supply(4,solar) - 0.18 build(solar) <= 0
 plant(4): supply(4,gas) - build(gas) <= 0
 rain(4): lake(4) - lake(3) + supply(4,river) <= 24
 demand(5): supply(5,wind) + supply(5,solar) + supply(5,gas) + supply(5,river) + shortfall(5) = 66
 weather(5,wind): supply(5,wind) - 0.24 build(wind) <= 0
 weather(5,solar): supply(5,solar) - 0.22 build(solar) <= 0
 plant(5): supply(5,gas) - build(gas) <= 0
 rain(5): lake(5) - lake(4) + supply(5,river) <= 34
 demand(6): supply(6,wind) + supply(6,solar) + supply(6,gas) + supply(6,river) + shortfall(6) = 62
 weather(6,wind): supply(6,wind) - 0.2 build(wind) <= 0
 weather(6,solar): supply(6,solar) - 0.24 build(solar) <= 0
 plant(6): supply(6,gas) - build(gas) <= 0
 rain(6): lake(6) - lake(5) + supply(6,river) <= 30
 demand(7): supply(7,wind) + supply(7,solar) + supply(7,gas) + supply(7,river) + shortfall(7) = 64
 weather(7,wind): supply(7,wind) - 0.18 build(wind) <= 0
 weather(7,solar): supply(7,solar) - 0.24 build(solar) <= 0
 plant(7): supply(7,gas) - build(gas) <= 0
 rain(7): lake(7) - lake(6) + supply(7,river) <= 18
 demand(8): supply(8,wind) + supply(8,solar) + supply(8,gas) + supply(8,river) + shortfall(8) = 66
 weather(8,wind): supply(8,wind) - 0.2 build(wind) <= 0
 weather(8,solar): supply(8,solar) - 0.21 build(solar) <= 0
 plant(8): supply(8,gas) - build(gas) <= 0
 rain(8): lake(8) - lake(7) + supply(8,river) <= 12
 demand(9): supply(9,wind) + supply(9,solar) + supply(9,gas) + supply(9,river) + shortfall(9) = 70
 weather(9,wind): supply(9,wind) - 0.27 build(wind) <= 0
 weather(9,solar): supply(9,solar) - 0.16 build(solar) <= 0
 plant(9): supply(9,gas) - build(gas) <= 0
 rain(9): lake(9) - lake(8) + supply(9,river) <= 12
 demand(10): supply(10,wind) + supply(10,solar) + supply(10,gas) + supply(10,river) + shortfall(10) = 78
 weather(10,wind): supply(10,wind) - 0.35 build(wind) <= 0
 weather(10,solar): supply(10,solar) - 0.1 build(solar) <= 0
 plant(10): supply(10,gas) - build(gas) <= 0
 rain(10): lake(10) - lake(9) + supply(10,river) <= 14
 demand(11): supply(11,wind) + supply(11,solar) + supply(11,gas) + supply(11,river) + shortfall(11) = 88
 weather(11,wind): supply(11,wind) - 0.41 build(wind) <= 0
 weather(11,solar): supply(11,solar) - 0.06 build(solar) <= 0
 plant(11): supply(11,gas) - build(gas) <= 0
 rain(11): lake(11) - lake(10) + supply(11,river) <= 10
 demand(12): supply(12,wind) + supply(12,solar) + supply(12,gas) + supply(12,river) + shortfall(12) = 98
 weather(12,wind): supply(12,wind) - 0.45 build(wind) <= 0
 weather(12,solar): supply(12,solar) - 0.04 build(solar) <= 0
 plant(12): supply(12,gas) - build(gas) <= 0
 rain(12): lake(12) - lake(11) + supply(12,river) <= 8
Bounds
 build(wind) <= 150
 lake(1) <= 40
 lake(2) <= 40
 lake(3) <= 40
 lake(4) <= 40
 lake(5) <= 40
 lake(6) <= 40
 lake(7) <= 40
 lake(8) <= 40
 lake(9) <= 40
 lake(10) <= 40
 lake(11) <= 40
 lake(12) <= 40
 supply(1,river) <= 35
 supply(2,river) <= 35
 supply(3,river) <= 35
 supply(4,river) <= 35
 supply(5,river) <= 35
 supply(6,river) <= 35
 supply(7,river) <= 35
 supply(8,river) <= 35
 supply(9,river) <= 35
 supply(10,river) <= 35
 supply(11,river) <= 35
 supply(12,river) <= 35
End
