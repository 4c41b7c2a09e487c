\ Three days of a small power system. Power is in MW, energy in MWh and cost in thousands.
\ Capacities carry three days' share of their yearly cost.
Minimize
 cost:
  0.95 capacity(wind) + 0.32 capacity(solar) + 0.5 capacity(gas) + 0.16 battery_size
  + 0.028 output(2030-01-14T00:00,coal) + 0.062 output(2030-01-14T00:00,gas) + 0.001 discharge(2030-01-14T00:00) + 3 shed(2030-01-14T00:00)
  + 0.028 output(2030-01-14T01:00,coal) + 0.062 output(2030-01-14T01:00,gas) + 0.001 discharge(2030-01-14T01:00) + 3 shed(2030-01-14T01:00)
  + 0.028 output(2030-01-14T02:00,coal) + 0.062 output(2030-01-14T02:00,gas) + 0.001 discharge(2030-01-14T02:00) + 3 shed(2030-01-14T02:00)
  + 0.028 output(2030-01-14T03:00,coal) + 0.062 output(2030-01-14T03:00,gas) + 0.001 discharge(2030-01-14T03:00) + 3 shed(2030-01-14T03:00)
  + 0.028 output(2030-01-14T04:00,coal) + 0.062 output(2030-01-14T04:00,gas) + 0.001 discharge(2030-01-14T04:00) + 3 shed(2030-01-14T04:00)
  + 0.028 output(2030-01-14T05:00,coal) + 0.062 output(2030-01-14T05:00,gas) + 0.001 discharge(2030-01-14T05:00) + 3 shed(2030-01-14T05:00)
  + 0.028 output(2030-01-14T06:00,coal) + 0.062 output(2030-01-14T06:00,gas) + 0.001 discharge(2030-01-14T06:00) + 3 shed(2030-01-14T06:00)
  + 0.028 output(2030-01-14T07:00,coal) + 0.062 output(2030-01-14T07:00,gas) + 0.001 discharge(2030-01-14T07:00) + 3 shed(2030-01-14T07:00)
  + 0.028 output(2030-01-14T08:00,coal) + 0.062 output(2030-01-14T08:00,gas) + 0.001 discharge(2030-01-14T08:00) + 3 shed(2030-01-14T08:00)
  + 0.028 output(2030-01-14T09:00,coal) + 0.062 output(2030-01-14T09:00,gas) + 0.001 discharge(2030-01-14T09:00) + 3 shed(2030-01-14T09:00)
  + 0.028 output(2030-01-14T10:00,coal) + 0.062 output(2030-01-14T10:00,gas) + 0.001 discharge(2030-01-14T10:00) + 3 shed(2030-01-14T10:00)
  + 0.028 output(2030-01-14T11:00,coal) + 0.062 output(2030-01-14T11:00,gas) + 0.001 discharge(2030-01-14T11:00) + 3 shed(2030-01-14T11:00)
  + 0.028 output(2030-01-14T12:00,coal) + 0.062 output(2030-01-14T12:00,gas) + 0.001 discharge(2030-01-14T12:00) + 3 shed(2030-01-14T12:00)
  + 0.028 output(2030-01-14T13:00,coal) + 0.062 output(2030-01-14T13:00,gas) + 0.001 discharge(2030-01-14T13:00) + 3 shed(2030-01-14T13:00)
  + 0.028 output(2030-01-14T14:00,coal) + 0.062 output(2030-01-14T14:00,gas) + 0.001 discharge(2030-01-14T14:00) + 3 shed(2030-01-14T14:00)
  + 0.028 output(2030-01-14T15:00,coal) + 0.062 output(2030-01-14T15:00,gas) + 0.001 discharge(2030-01-14T15:00) + 3 shed(2030-01-14T15:00)
  + 0.028 output(2030-01-14T16:00,coal) + 0.062 output(2030-01-14T16:00,gas) + 0.001 discharge(2030-01-14T16:00) + 3 shed(2030-01-14T16:00)
  + 0.028 output(2030-01-14T17:00,coal) + 0.062 output(2030-01-14T17:00,gas) + 0.001 discharge(2030-01-14T17:00) + 3 shed(2030-01-14T17:00)
  + 0.028 output(2030-01-14T18:00,coal) + 0.062 output(2030-01-14T18:00,gas) + 0.001 discharge(2030-01-14T18:00) + 3 shed(2030-01-14T18:00)
  + 0.028 output(2030-01-14T19:00,coal) + 0.062 output(2030-01-14T19:00,gas) + 0.001 discharge(2030-01-14T19:00) + 3 shed(2030-01-14T19:00)
  + 0.028 output(2030-01-14T20:00,coal) + 0.062 output(2030-01-14T20:00,gas) + 0.001 discharge(2030-01-14T20:00) + 3 shed(2030-01-14T20:00)
  + 0.028 output(2030-01-14T21:00,coal) + 0.062 output(2030-01-14T21:00,gas) + 0.001 discharge(2030-01-14T21:00) + 3 shed(2030-01-14T21:00)
  + 0.028 output(2030-01-14T22:00,coal) + 0.062 output(2030-01-14T22:00,gas) + 0.001 discharge(2030-01-14T22:00) + 3 shed(2030-01-14T22:00)
  + 0.028 output(2030-01-14T23:00,coal) + 0.062 output(2030-01-14T23:00,gas) + 0.001 discharge(2030-01-14T23:00) + 3 shed(2030-01-14T23:00)
  + 0.028 output(2030-01-15T00:00,coal) + 0.062 output(2030-01-15T00:00,gas) + 0.001 discharge(2030-01-15T00:00) + 3 shed(2030-01-15T00:00)
  + 0.028 output(2030-01-15T01:00,coal) + 0.062 output(2030-01-15T01:00,gas) + 0.001 discharge(2030-01-15T01:00) + 3 shed(2030-01-15T01:00)
  + 0.028 output(2030-01-15T02:00,coal) + 0.062 output(2030-01-15T02:00,gas) + 0.001 discharge(2030-01-15T02:00) + 3 shed(2030-01-15T02:00)
  + 0.028 output(2030-01-15T03:00,coal) + 0.062 output(2030-01-15T03:00,gas) + 0.001 discharge(2030-01-15T03:00) + 3 shed(2030-01-15T03:00)
  + 0.028 output(2030-01-15T04:00,coal) + 0.062 output(2030-01-15T04:00,gas) + 0.001 discharge(2030-01-15T04:00) + 3 shed(2030-01-15T04:00)
  + 0.028 output(2030-01-15T05:00,coal) + 0.062 output(2030-01-15T05:00,gas) + 0.001 discharge(2030-01-15T05:00) + 3 shed(2030-01-15T05:00)
  + 0.028 output(2030-01-15T06:00,coal) + 0.062 output(2030-01-15T06:00,gas) + 0.001 discharge(2030-01-15T06:00) + 3 shed(2030-01-15T06:00)
  + 0.028 output(2030-01-15T07:00,coal) + 0.062 output(2030-01-15T07:00,gas) + 0.001 discharge(2030-01-15T07:00) + 3 shed(2030-01-15T07:00)
  + 0.028 output(2030-01-15T08:00,coal) + 0.062 output(2030-01-15T08:00,gas) + 0.001 discharge(2030-01-15T08:00) + 3 shed(2030-01-15T08:00)
  + 0.028 output(2030-01-15T09:00,coal) + 0.062 output(2030-01-15T09:00,gas) + 0.001 discharge(2030-01-15T09:00) + 3 shed(2030-01-15T09:00)
  + 0.028 output(2030-01-15T10:00,coal) + 0.062 output(2030-01-15T10:00,gas) + 0.001 discharge(2030-01-15T10:00) + 3 shed(2030-01-15T10:00)
  + 0.028 output(2030-01-15T11:00,coal) + 0.062 output(2030-01-15T11:00,gas) + 0.001 discharge(2030-01-15T11:00) + 3 shed(2030-01-15T11:00)
  + 0.028 output(2030-01-15T12:00,coal) + 0.062 output(2030-01-15T12:00,gas) + 0.001 discharge(2030-01-15T12:00) + 3 shed(2030-01-15T12:00)
  + 0.028 output(2030-01-15T13:00,coal) + 0.062 output(2030-01-15T13:00,gas) + 0.001 discharge(2030-01-15T13:00) + 3 shed(2030-01-15T13:00)
  + 0.028 output(2030-01-15T14:00,coal) + 0.062 output(2030-01-15T14:00,gas) + 0.001 discharge(2030-01-15T14:00) + 3 shed(2030-01-15T14:00)
  + 0.028 output(2030-01-15T15:00,coal) + 0.062 output(2030-01-15T15:00,gas) + 0.001 discharge(2030-01-15T15:00) + 3 shed(2030-01-15T15:00)
  + 0.028 output(2030-01-15T16:00,coal) + 0.062 output(2030-01-15T16:00,gas) + 0.001 discharge(2030-01-15T16:00) + 3 shed(2030-01-15T16:00)
  + 0.028 output(2030-01-15T17:00,coal) + 0.062 output(2030-01-15T17:00,gas) + 0.001 discharge(2030-01-15T17:00) + 3 shed(2030-01-15T17:00)
  + 0.028 output(2030-01-15T18:00,coal) + 0.062 output(2030-01-15T18:00,gas) + 0.001 discharge(2030-01-15T18:00) + 3 shed(2030-01-15T18:00)
  + 0.028 output(2030-01-15T19:00,coal) + 0.062 output(2030-01-15T19:00,gas) + 0.001 discharge(2030-01-15T19:00) + 3 shed(2030-01-15T19:00)
  + 0.028 output(2030-01-15T20:00,coal) + 0.062 output(2030-01-15T20:00,gas) + 0.001 discharge(2030-01-15T20:00) + 3 shed(2030-01-15T20:00)
  + 0.028 output(2030-01-15T21:00,coal) + 0.062 output(2030-01-15T21:00,gas) + 0.001 discharge(2030-01-15T21:00) + 3 shed(2030-01-15T21:00)
  + 0.028 output(2030-01-15T22:00,coal) + 0.062 output(2030-01-15T22:00,gas) + 0.001 discharge(2030-01-15T22:00) + 3 shed(2030-01-15T22:00)
  + 0.028 output(2030-01-15T23:00,coal) + 0.062 output(2030-01-15T23:00,gas) + 0.001 discharge(2030-01-15T23:00) + 3 shed(2030-01-15T23:00)
  + 0.028 output(2030-01-16T00:00,coal) + 0.062 output(2030-01-16T00:00,gas) + 0.001 discharge(2030-01-16T00:00) + 3 shed(2030-01-16T00:00)
  + 0.028 output(2030-01-16T01:00,coal) + 0.062 output(2030-01-16T01:00,gas) + 0.001 discharge(2030-01-16T01:00) + 3 shed(2030-01-16T01:00)
  + 0.028 output(2030-01-16T02:00,coal) + 0.062 output(2030-01-16T02:00,gas) + 0.001 discharge(2030-01-16T02:00) + 3 shed(2030-01-16T02:00)
  + 0.028 output(2030-01-16T03:00,coal) + 0.062 output(2030-01-16T03:00,gas) + 0.001 discharge(2030-01-16T03:00) + 3 shed(2030-01-16T03:00)
  + 0.028 output(2030-01-16T04:00,coal) + 0.062 output(2030-01-16T04:00,gas) + 0.001 discharge(2030-01-16T04:00) + 3 shed(2030-01-16T04:00)
  + 0.028 output(2030-01-16T05:00,coal) + 0.062 output(2030-01-16T05:00,gas) + 0.001 discharge(2030-01-16T05:00) + 3 shed(2030-01-16T05:00)
  + 0.028 output(2030-01-16T06:00,coal) + 0.062 output(2030-01-16T06:00,gas) + 0.001 discharge(2030-01-16T06:00) + 3 shed(2030-01-16T06:00)
  + 0.028 output(2030-01-16T07:00,coal) + 0.062 output(2030-01-16T07:00,gas) + 0.001 discharge(2030-01-16T07:00) + 3 shed(2030-01-16T07:00)
  + 0.028 output(2030-01-16T08:00,coal) + 0.062 output(2030-01-16T08:00,gas) + 0.001 discharge(2030-01-16T08:00) + 3 shed(2030-01-16T08:00)
  + 0.028 output(2030-01-16T09:00,coal) + 0.062 output(2030-01-16T09:00,gas) + 0.001 discharge(2030-01-16T09:00) + 3 shed(2030-01-16T09:00)
  + 0.028 output(2030-01-16T10:00,coal) + 0.062 output(2030-01-16T10:00,gas) + 0.001 discharge(2030-01-16T10:00) + 3 shed(2030-01-16T10:00)
  + 0.028 output(2030-01-16T11:00,coal) + 0.062 output(2030-01-16T11:00,gas) + 0.001 discharge(2030-01-16T11:00) + 3 shed(2030-01-16T11:00)
  + 0.028 output(2030-01-16T12:00,coal) + 0.062 output(2030-01-16T12:00,gas) + 0.001 discharge(2030-01-16T12:00) + 3 shed(2030-01-16T12:00)
  + 0.028 output(2030-01-16T13:00,coal) + 0.062 output(2030-01-16T13:00,gas) + 0.001 discharge(2030-01-16T13:00) + 3 shed(2030-01-16T13:00)
  + 0.028 output(2030-01-16T14:00,coal) + 0.062 output(2030-01-16T14:00,gas) + 0.001 discharge(2030-01-16T14:00) + 3 shed(2030-01-16T14:00)
  + 0.028 output(2030-01-16T15:00,coal) + 0.062 output(2030-01-16T15:00,gas) + 0.001 discharge(2030-01-16T15:00) + 3 shed(2030-01-16T15:00)
  + 0.028 output(2030-01-16T16:00,coal) + 0.062 output(2030-01-16T16:00,gas) + 0.001 discharge(2030-01-16T16:00) + 3 shed(2030-01-16T16:00)
  + 0.028 output(2030-01-16T17:00,coal) + 0.062 output(2030-01-16T17:00,gas) + 0.001 discharge(2030-01-16T17:00) + 3 shed(2030-01-16T17:00)
  + 0.028 output(2030-01-16T18:00,coal) + 0.062 output(2030-01-16T18:00,gas) + 0.001 discharge(2030-01-16T18:00) + 3 shed(2030-01-16T18:00)
  + 0.028 output(2030-01-16T19:00,coal) + 0.062 output(2030-01-16T19:00,gas) + 0.001 discharge(2030-01-16T19:00) + 3 shed(2030-01-16T19:00)
  + 0.028 output(2030-01-16T20:00,coal) + 0.062 output(2030-01-16T20:00,gas) + 0.001 discharge(2030-01-16T20:00) + 3 shed(2030-01-16T20:00)
  + 0.028 output(2030-01-16T21:00,coal) + 0.062 output(2030-01-16T21:00,gas) + 0.001 discharge(2030-01-16T21:00) + 3 shed(2030-01-16T21:00)
  + 0.028 output(2030-01-16T22:00,coal) + 0.062 output(2030-01-16T22:00,gas) + 0.001 discharge(2030-01-16T22:00) + 3 shed(2030-01-16T22:00)
  + 0.028 output(2030-01-16T23:00,coal) + 0.062 output(2030-01-16T23:00,gas) + 0.001 discharge(2030-01-16T23:00) + 3 shed(2030-01-16T23:00)
Subject To
 demand(2030-01-14T00:00): output(2030-01-14T00:00,wind) + output(2030-01-14T00:00,solar) + output(2030-01-14T00:00,gas)
  + output(2030-01-14T00:00,coal) + discharge(2030-01-14T00:00) - charge(2030-01-14T00:00) + shed(2030-01-14T00:00) = 65.6
 available(2030-01-14T00:00,wind): output(2030-01-14T00:00,wind) - 0.7 capacity(wind) <= 0
 available(2030-01-14T00:00,solar): output(2030-01-14T00:00,solar) <= 0
 available(2030-01-14T00:00,gas): output(2030-01-14T00:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T00:00): stored(2030-01-14T00:00) - stored(2030-01-16T23:00) - 0.9 charge(2030-01-14T00:00) + discharge(2030-01-14T00:00) = 0
 room(2030-01-14T00:00): stored(2030-01-14T00:00) - battery_size <= 0
 inverter(2030-01-14T00:00): charge(2030-01-14T00:00) + discharge(2030-01-14T00:00) - 0.25 battery_size <= 0
 demand(2030-01-14T01:00): output(2030-01-14T01:00,wind) + output(2030-01-14T01:00,solar) + output(2030-01-14T01:00,gas)
  + output(2030-01-14T01:00,coal) + discharge(2030-01-14T01:00) - charge(2030-01-14T01:00) + shed(2030-01-14T01:00) = 63.7
 available(2030-01-14T01:00,wind): output(2030-01-14T01:00,wind) - 0.72 capacity(wind) <= 0
 available(2030-01-14T01:00,solar): output(2030-01-14T01:00,solar) <= 0
 available(2030-01-14T01:00,gas): output(2030-01-14T01:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T01:00): stored(2030-01-14T01:00) - stored(2030-01-14T00:00) - 0.9 charge(2030-01-14T01:00) + discharge(2030-01-14T01:00) = 0
 room(2030-01-14T01:00): stored(2030-01-14T01:00) - battery_size <= 0
 inverter(2030-01-14T01:00): charge(2030-01-14T01:00) + discharge(2030-01-14T01:00) - 0.25 battery_size <= 0
 demand(2030-01-14T02:00): output(2030-01-14T02:00,wind) + output(2030-01-14T02:00,solar) + output(2030-01-14T02:00,gas)
  + output(2030-01-14T02:00,coal) + discharge(2030-01-14T02:00) - charge(2030-01-14T02:00) + shed(2030-01-14T02:00) = 60.8
 available(2030-01-14T02:00,wind): output(2030-01-14T02:00,wind) - 0.75 capacity(wind) <= 0
 available(2030-01-14T02:00,solar): output(2030-01-14T02:00,solar) <= 0
 available(2030-01-14T02:00,gas): output(2030-01-14T02:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T02:00): stored(2030-01-14T02:00) - stored(2030-01-14T01:00) - 0.9 charge(2030-01-14T02:00) + discharge(2030-01-14T02:00) = 0
 room(2030-01-14T02:00): stored(2030-01-14T02:00) - battery_size <= 0
 inverter(2030-01-14T02:00): charge(2030-01-14T02:00) + discharge(2030-01-14T02:00) - 0.25 battery_size <= 0
 demand(2030-01-14T03:00): output(2030-01-14T03:00,wind) + output(2030-01-14T03:00,solar) + output(2030-01-14T03:00,gas)
  + output(2030-01-14T03:00,coal) + discharge(2030-01-14T03:00) - charge(2030-01-14T03:00) + shed(2030-01-14T03:00) = 63.7
 available(2030-01-14T03:00,wind): output(2030-01-14T03:00,wind) - 0.78 capacity(wind) <= 0
 available(2030-01-14T03:00,solar): output(2030-01-14T03:00,solar) <= 0
 available(2030-01-14T03:00,gas): output(2030-01-14T03:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T03:00): stored(2030-01-14T03:00) - stored(2030-01-14T02:00) - 0.9 charge(2030-01-14T03:00) + discharge(2030-01-14T03:00) = 0
 room(2030-01-14T03:00): stored(2030-01-14T03:00) - battery_size <= 0
 inverter(2030-01-14T03:00): charge(2030-01-14T03:00) + discharge(2030-01-14T03:00) - 0.25 battery_size <= 0
 demand(2030-01-14T04:00): output(2030-01-14T04:00,wind) + output(2030-01-14T04:00,solar) + output(2030-01-14T04:00,gas)
  + output(2030-01-14T04:00,coal) + discharge(2030-01-14T04:00) - charge(2030-01-14T04:00) + shed(2030-01-14T04:00) = 63.6
 available(2030-01-14T04:00,wind): output(2030-01-14T04:00,wind) - 0.71 capacity(wind) <= 0
 available(2030-01-14T04:00,solar): output(2030-01-14T04:00,solar) <= 0
 available(2030-01-14T04:00,gas): output(2030-01-14T04:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T04:00): stored(2030-01-14T04:00) - stored(2030-01-14T03:00) - 0.9 charge(2030-01-14T04:00) + discharge(2030-01-14T04:00) = 0
 room(2030-01-14T04:00): stored(2030-01-14T04:00) - battery_size <= 0
 inverter(2030-01-14T04:00): charge(2030-01-14T04:00) + discharge(2030-01-14T04:00) - 0.25 battery_size <= 0
 demand(2030-01-14T05:00): output(2030-01-14T05:00,wind) + output(2030-01-14T05:00,solar) + output(2030-01-14T05:00,gas)
  + output(2030-01-14T05:00,coal) + discharge(2030-01-14T05:00) - charge(2030-01-14T05:00) + shed(2030-01-14T05:00) = 64.3
 available(2030-01-14T05:00,wind): output(2030-01-14T05:00,wind) - 0.67 capacity(wind) <= 0
 available(2030-01-14T05:00,solar): output(2030-01-14T05:00,solar) <= 0
 available(2030-01-14T05:00,gas): output(2030-01-14T05:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T05:00): stored(2030-01-14T05:00) - stored(2030-01-14T04:00) - 0.9 charge(2030-01-14T05:00) + discharge(2030-01-14T05:00) = 0
 room(2030-01-14T05:00): stored(2030-01-14T05:00) - battery_size <= 0
 inverter(2030-01-14T05:00): charge(2030-01-14T05:00) + discharge(2030-01-14T05:00) - 0.25 battery_size <= 0
 demand(2030-01-14T06:00): output(2030-01-14T06:00,wind) + output(2030-01-14T06:00,solar) + output(2030-01-14T06:00,gas)
  + output(2030-01-14T06:00,coal) + discharge(2030-01-14T06:00) - charge(2030-01-14T06:00) + shed(2030-01-14T06:00) = 65.4
 available(2030-01-14T06:00,wind): output(2030-01-14T06:00,wind) - 0.6 capacity(wind) <= 0
 available(2030-01-14T06:00,solar): output(2030-01-14T06:00,solar) <= 0
 available(2030-01-14T06:00,gas): output(2030-01-14T06:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T06:00): stored(2030-01-14T06:00) - stored(2030-01-14T05:00) - 0.9 charge(2030-01-14T06:00) + discharge(2030-01-14T06:00) = 0
 room(2030-01-14T06:00): stored(2030-01-14T06:00) - battery_size <= 0
 inverter(2030-01-14T06:00): charge(2030-01-14T06:00) + discharge(2030-01-14T06:00) - 0.25 battery_size <= 0
 demand(2030-01-14T07:00): output(2030-01-14T07:00,wind) + output(2030-01-14T07:00,solar) + output(2030-01-14T07:00,gas)
  + output(2030-01-14T07:00,coal) + discharge(2030-01-14T07:00) - charge(2030-01-14T07:00) + shed(2030-01-14T07:00) = 68.9
 available(2030-01-14T07:00,wind): output(2030-01-14T07:00,wind) - 0.6 capacity(wind) <= 0
 available(2030-01-14T07:00,solar): output(2030-01-14T07:00,solar) <= 0
 available(2030-01-14T07:00,gas): output(2030-01-14T07:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T07:00): stored(2030-01-14T07:00) - stored(2030-01-14T06:00) - 0.9 charge(2030-01-14T07:00) + discharge(2030-01-14T07:00) = 0
 room(2030-01-14T07:00): stored(2030-01-14T07:00) - battery_size <= 0
 inverter(2030-01-14T07:00): charge(2030-01-14T07:00) + discharge(2030-01-14T07:00) - 0.25 battery_size <= 0
 demand(2030-01-14T08:00): output(2030-01-14T08:00,wind) + output(2030-01-14T08:00,solar) + output(2030-01-14T08:00,gas)
  + output(2030-01-14T08:00,coal) + discharge(2030-01-14T08:00) - charge(2030-01-14T08:00) + shed(2030-01-14T08:00) = 75.2
 available(2030-01-14T08:00,wind): output(2030-01-14T08:00,wind) - 0.53 capacity(wind) <= 0
 available(2030-01-14T08:00,solar): output(2030-01-14T08:00,solar) - 0.14 capacity(solar) <= 0
 available(2030-01-14T08:00,gas): output(2030-01-14T08:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T08:00): stored(2030-01-14T08:00) - stored(2030-01-14T07:00) - 0.9 charge(2030-01-14T08:00) + discharge(2030-01-14T08:00) = 0
 room(2030-01-14T08:00): stored(2030-01-14T08:00) - battery_size <= 0
 inverter(2030-01-14T08:00): charge(2030-01-14T08:00) + discharge(2030-01-14T08:00) - 0.25 battery_size <= 0
 demand(2030-01-14T09:00): output(2030-01-14T09:00,wind) + output(2030-01-14T09:00,solar) + output(2030-01-14T09:00,gas)
  + output(2030-01-14T09:00,coal) + discharge(2030-01-14T09:00) - charge(2030-01-14T09:00) + shed(2030-01-14T09:00) = 79.2
 available(2030-01-14T09:00,wind): output(2030-01-14T09:00,wind) - 0.42 capacity(wind) <= 0
 available(2030-01-14T09:00,solar): output(2030-01-14T09:00,solar) - 0.26 capacity(solar) <= 0
 available(2030-01-14T09:00,gas): output(2030-01-14T09:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T09:00): stored(2030-01-14T09:00) - stored(2030-01-14T08:00) - 0.9 charge(2030-01-14T09:00) + discharge(2030-01-14T09:00) = 0
 room(2030-01-14T09:00): stored(2030-01-14T09:00) - battery_size <= 0
 inverter(2030-01-14T09:00): charge(2030-01-14T09:00) + discharge(2030-01-14T09:00) - 0.25 battery_size <= 0
 demand(2030-01-14T10:00): output(2030-01-14T10:00,wind) + output(2030-01-14T10:00,solar) + output(2030-01-14T10:00,gas)
  + output(2030-01-14T10:00,coal) + discharge(2030-01-14T10:00) - charge(2030-01-14T10:00) + shed(2030-01-14T10:00) = 81.4
 available(2030-01-14T10:00,wind): output(2030-01-14T10:00,wind) - 0.4 capacity(wind) <= 0
 available(2030-01-14T10:00,solar): output(2030-01-14T10:00,solar) - 0.36 capacity(solar) <= 0
 available(2030-01-14T10:00,gas): output(2030-01-14T10:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T10:00): stored(2030-01-14T10:00) - stored(2030-01-14T09:00) - 0.9 charge(2030-01-14T10:00) + discharge(2030-01-14T10:00) = 0
 room(2030-01-14T10:00): stored(2030-01-14T10:00) - battery_size <= 0
 inverter(2030-01-14T10:00): charge(2030-01-14T10:00) + discharge(2030-01-14T10:00) - 0.25 battery_size <= 0
 demand(2030-01-14T11:00): output(2030-01-14T11:00,wind) + output(2030-01-14T11:00,solar) + output(2030-01-14T11:00,gas)
  + output(2030-01-14T11:00,coal) + discharge(2030-01-14T11:00) - charge(2030-01-14T11:00) + shed(2030-01-14T11:00) = 86.9
 available(2030-01-14T11:00,wind): output(2030-01-14T11:00,wind) - 0.38 capacity(wind) <= 0
 available(2030-01-14T11:00,solar): output(2030-01-14T11:00,solar) - 0.43 capacity(solar) <= 0
 available(2030-01-14T11:00,gas): output(2030-01-14T11:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T11:00): stored(2030-01-14T11:00) - stored(2030-01-14T10:00) - 0.9 charge(2030-01-14T11:00) + discharge(2030-01-14T11:00) = 0
 room(2030-01-14T11:00): stored(2030-01-14T11:00) - battery_size <= 0
 inverter(2030-01-14T11:00): charge(2030-01-14T11:00) + discharge(2030-01-14T11:00) - 0.25 battery_size <= 0
 demand(2030-01-14T12:00): output(2030-01-14T12:00,wind) + output(2030-01-14T12:00,solar) + output(2030-01-14T12:00,gas)
  + output(2030-01-14T12:00,coal) + discharge(2030-01-14T12:00) - charge(2030-01-14T12:00) + shed(2030-01-14T12:00) = 90.8
 available(2030-01-14T12:00,wind): output(2030-01-14T12:00,wind) - 0.29 capacity(wind) <= 0
 available(2030-01-14T12:00,solar): output(2030-01-14T12:00,solar) - 0.45 capacity(solar) <= 0
 available(2030-01-14T12:00,gas): output(2030-01-14T12:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T12:00): stored(2030-01-14T12:00) - stored(2030-01-14T11:00) - 0.9 charge(2030-01-14T12:00) + discharge(2030-01-14T12:00) = 0
 room(2030-01-14T12:00): stored(2030-01-14T12:00) - battery_size <= 0
 inverter(2030-01-14T12:00): charge(2030-01-14T12:00) + discharge(2030-01-14T12:00) - 0.25 battery_size <= 0
 demand(2030-01-14T13:00): output(2030-01-14T13:00,wind) + output(2030-01-14T13:00,solar) + output(2030-01-14T13:00,gas)
  + output(2030-01-14T13:00,coal) + discharge(2030-01-14T13:00) - charge(2030-01-14T13:00) + shed(2030-01-14T13:00) = 92.4
 available(2030-01-14T13:00,wind): output(2030-01-14T13:00,wind) - 0.33 capacity(wind) <= 0
 available(2030-01-14T13:00,solar): output(2030-01-14T13:00,solar) - 0.43 capacity(solar) <= 0
 available(2030-01-14T13:00,gas): output(2030-01-14T13:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T13:00): stored(2030-01-14T13:00) - stored(2030-01-14T12:00) - 0.9 charge(2030-01-14T13:00) + discharge(2030-01-14T13:00) = 0
 room(2030-01-14T13:00): stored(2030-01-14T13:00) - battery_size <= 0
 inverter(2030-01-14T13:00): charge(2030-01-14T13:00) + discharge(2030-01-14T13:00) - 0.25 battery_size <= 0
 demand(2030-01-14T14:00): output(2030-01-14T14:00,wind) + output(2030-01-14T14:00,solar) + output(2030-01-14T14:00,gas)
  + output(2030-01-14T14:00,coal) + discharge(2030-01-14T14:00) - charge(2030-01-14T14:00) + shed(2030-01-14T14:00) = 94.2
 available(2030-01-14T14:00,wind): output(2030-01-14T14:00,wind) - 0.29 capacity(wind) <= 0
 available(2030-01-14T14:00,solar): output(2030-01-14T14:00,solar) - 0.36 capacity(solar) <= 0
 available(2030-01-14T14:00,gas): output(2030-01-14T14:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T14:00): stored(2030-01-14T14:00) - stored(2030-01-14T13:00) - 0.9 charge(2030-01-14T14:00) + discharge(2030-01-14T14:00) = 0
 room(2030-01-14T14:00): stored(2030-01-14T14:00) - battery_size <= 0
 inverter(2030-01-14T14:00): charge(2030-01-14T14:00) + discharge(2030-01-14T14:00) - 0.25 battery_size <= 0
 demand(2030-01-14T15:00): output(2030-01-14T15:00,wind) + output(2030-01-14T15:00,solar) + output(2030-01-14T15:00,gas)
  + output(2030-01-14T15:00,coal) + discharge(2030-01-14T15:00) - charge(2030-01-14T15:00) + shed(2030-01-14T15:00) = 97.0
 available(2030-01-14T15:00,wind): output(2030-01-14T15:00,wind) - 0.28 capacity(wind) <= 0
 available(2030-01-14T15:00,solar): output(2030-01-14T15:00,solar) - 0.26 capacity(solar) <= 0
 available(2030-01-14T15:00,gas): output(2030-01-14T15:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T15:00): stored(2030-01-14T15:00) - stored(2030-01-14T14:00) - 0.9 charge(2030-01-14T15:00) + discharge(2030-01-14T15:00) = 0
 room(2030-01-14T15:00): stored(2030-01-14T15:00) - battery_size <= 0
 inverter(2030-01-14T15:00): charge(2030-01-14T15:00) + discharge(2030-01-14T15:00) - 0.25 battery_size <= 0
 demand(2030-01-14T16:00): output(2030-01-14T16:00,wind) + output(2030-01-14T16:00,solar) + output(2030-01-14T16:00,gas)
  + output(2030-01-14T16:00,coal) + discharge(2030-01-14T16:00) - charge(2030-01-14T16:00) + shed(2030-01-14T16:00) = 103.9
 available(2030-01-14T16:00,wind): output(2030-01-14T16:00,wind) - 0.34 capacity(wind) <= 0
 available(2030-01-14T16:00,solar): output(2030-01-14T16:00,solar) - 0.14 capacity(solar) <= 0
 available(2030-01-14T16:00,gas): output(2030-01-14T16:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T16:00): stored(2030-01-14T16:00) - stored(2030-01-14T15:00) - 0.9 charge(2030-01-14T16:00) + discharge(2030-01-14T16:00) = 0
 room(2030-01-14T16:00): stored(2030-01-14T16:00) - battery_size <= 0
 inverter(2030-01-14T16:00): charge(2030-01-14T16:00) + discharge(2030-01-14T16:00) - 0.25 battery_size <= 0
 demand(2030-01-14T17:00): output(2030-01-14T17:00,wind) + output(2030-01-14T17:00,solar) + output(2030-01-14T17:00,gas)
  + output(2030-01-14T17:00,coal) + discharge(2030-01-14T17:00) - charge(2030-01-14T17:00) + shed(2030-01-14T17:00) = 108.3
 available(2030-01-14T17:00,wind): output(2030-01-14T17:00,wind) - 0.29 capacity(wind) <= 0
 available(2030-01-14T17:00,solar): output(2030-01-14T17:00,solar) <= 0
 available(2030-01-14T17:00,gas): output(2030-01-14T17:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T17:00): stored(2030-01-14T17:00) - stored(2030-01-14T16:00) - 0.9 charge(2030-01-14T17:00) + discharge(2030-01-14T17:00) = 0
 room(2030-01-14T17:00): stored(2030-01-14T17:00) - battery_size <= 0
 inverter(2030-01-14T17:00): charge(2030-01-14T17:00) + discharge(2030-01-14T17:00) - 0.25 battery_size <= 0
 demand(2030-01-14T18:00): output(2030-01-14T18:00,wind) + output(2030-01-14T18:00,solar) + output(2030-01-14T18:00,gas)
  + output(2030-01-14T18:00,coal) + discharge(2030-01-14T18:00) - charge(2030-01-14T18:00) + shed(2030-01-14T18:00) = 110.9
 available(2030-01-14T18:00,wind): output(2030-01-14T18:00,wind) - 0.29 capacity(wind) <= 0
 available(2030-01-14T18:00,solar): output(2030-01-14T18:00,solar) <= 0
 available(2030-01-14T18:00,gas): output(2030-01-14T18:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T18:00): stored(2030-01-14T18:00) - stored(2030-01-14T17:00) - 0.9 charge(2030-01-14T18:00) + discharge(2030-01-14T18:00) = 0
 room(2030-01-14T18:00): stored(2030-01-14T18:00) - battery_size <= 0
 inverter(2030-01-14T18:00): charge(2030-01-14T18:00) + discharge(2030-01-14T18:00) - 0.25 battery_size <= 0
 demand(2030-01-14T19:00): output(2030-01-14T19:00,wind) + output(2030-01-14T19:00,solar) + output(2030-01-14T19:00,gas)
  + output(2030-01-14T19:00,coal) + discharge(2030-01-14T19:00) - charge(2030-01-14T19:00) + shed(2030-01-14T19:00) = 103.8
 available(2030-01-14T19:00,wind): output(2030-01-14T19:00,wind) - 0.28 capacity(wind) <= 0
 available(2030-01-14T19:00,solar): output(2030-01-14T19:00,solar) <= 0
 available(2030-01-14T19:00,gas): output(2030-01-14T19:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T19:00): stored(2030-01-14T19:00) - stored(2030-01-14T18:00) - 0.9 charge(2030-01-14T19:00) + discharge(2030-01-14T19:00) = 0
 room(2030-01-14T19:00): stored(2030-01-14T19:00) - battery_size <= 0
 inverter(2030-01-14T19:00): charge(2030-01-14T19:00) + discharge(2030-01-14T19:00) - 0.25 battery_size <= 0
 demand(2030-01-14T20:00): output(2030-01-14T20:00,wind) + output(2030-01-14T20:00,solar) + output(2030-01-14T20:00,gas)
  + output(2030-01-14T20:00,coal) + discharge(2030-01-14T20:00) - charge(2030-01-14T20:00) + shed(2030-01-14T20:00) = 90.9
 available(2030-01-14T20:00,wind): output(2030-01-14T20:00,wind) - 0.2 capacity(wind) <= 0
 available(2030-01-14T20:00,solar): output(2030-01-14T20:00,solar) <= 0
 available(2030-01-14T20:00,gas): output(2030-01-14T20:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T20:00): stored(2030-01-14T20:00) - stored(2030-01-14T19:00) - 0.9 charge(2030-01-14T20:00) + discharge(2030-01-14T20:00) = 0
 room(2030-01-14T20:00): stored(2030-01-14T20:00) - battery_size <= 0
 inverter(2030-01-14T20:00): charge(2030-01-14T20:00) + discharge(2030-01-14T20:00) - 0.25 battery_size <= 0
 demand(2030-01-14T21:00): output(2030-01-14T21:00,wind) + output(2030-01-14T21:00,solar) + output(2030-01-14T21:00,gas)
  + output(2030-01-14T21:00,coal) + discharge(2030-01-14T21:00) - charge(2030-01-14T21:00) + shed(2030-01-14T21:00) = 81.5
 available(2030-01-14T21:00,wind): output(2030-01-14T21:00,wind) - 0.15 capacity(wind) <= 0
 available(2030-01-14T21:00,solar): output(2030-01-14T21:00,solar) <= 0
 available(2030-01-14T21:00,gas): output(2030-01-14T21:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T21:00): stored(2030-01-14T21:00) - stored(2030-01-14T20:00) - 0.9 charge(2030-01-14T21:00) + discharge(2030-01-14T21:00) = 0
 room(2030-01-14T21:00): stored(2030-01-14T21:00) - battery_size <= 0
 inverter(2030-01-14T21:00): charge(2030-01-14T21:00) + discharge(2030-01-14T21:00) - 0.25 battery_size <= 0
 demand(2030-01-14T22:00): output(2030-01-14T22:00,wind) + output(2030-01-14T22:00,solar) + output(2030-01-14T22:00,gas)
  + output(2030-01-14T22:00,coal) + discharge(2030-01-14T22:00) - charge(2030-01-14T22:00) + shed(2030-01-14T22:00) = 73.2
 available(2030-01-14T22:00,wind): output(2030-01-14T22:00,wind) - 0.09 capacity(wind) <= 0
 available(2030-01-14T22:00,solar): output(2030-01-14T22:00,solar) <= 0
 available(2030-01-14T22:00,gas): output(2030-01-14T22:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T22:00): stored(2030-01-14T22:00) - stored(2030-01-14T21:00) - 0.9 charge(2030-01-14T22:00) + discharge(2030-01-14T22:00) = 0
 room(2030-01-14T22:00): stored(2030-01-14T22:00) - battery_size <= 0
 inverter(2030-01-14T22:00): charge(2030-01-14T22:00) + discharge(2030-01-14T22:00) - 0.25 battery_size <= 0
 demand(2030-01-14T23:00): output(2030-01-14T23:00,wind) + output(2030-01-14T23:00,solar) + output(2030-01-14T23:00,gas)
  + output(2030-01-14T23:00,coal) + discharge(2030-01-14T23:00) - charge(2030-01-14T23:00) + shed(2030-01-14T23:00) = 71.4
 available(2030-01-14T23:00,wind): output(2030-01-14T23:00,wind) - 0.03 capacity(wind) <= 0
 available(2030-01-14T23:00,solar): output(2030-01-14T23:00,solar) <= 0
 available(2030-01-14T23:00,gas): output(2030-01-14T23:00,gas) - capacity(gas) <= 0
 storage(2030-01-14T23:00): stored(2030-01-14T23:00) - stored(2030-01-14T22:00) - 0.9 charge(2030-01-14T23:00) + discharge(2030-01-14T23:00) = 0
 room(2030-01-14T23:00): stored(2030-01-14T23:00) - battery_size <= 0
 inverter(2030-01-14T23:00): charge(2030-01-14T23:00) + discharge(2030-01-14T23:00) - 0.25 battery_size <= 0
 demand(2030-01-15T00:00): output(2030-01-15T00:00,wind) + output(2030-01-15T00:00,solar) + output(2030-01-15T00:00,gas)
  + output(2030-01-15T00:00,coal) + discharge(2030-01-15T00:00) - charge(2030-01-15T00:00) + shed(2030-01-15T00:00) = 64.9
 available(2030-01-15T00:00,wind): output(2030-01-15T00:00,wind) - 0.03 capacity(wind) <= 0
 available(2030-01-15T00:00,solar): output(2030-01-15T00:00,solar) <= 0
 available(2030-01-15T00:00,gas): output(2030-01-15T00:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T00:00): stored(2030-01-15T00:00) - stored(2030-01-14T23:00) - 0.9 charge(2030-01-15T00:00) + discharge(2030-01-15T00:00) = 0
 room(2030-01-15T00:00): stored(2030-01-15T00:00) - battery_size <= 0
 inverter(2030-01-15T00:00): charge(2030-01-15T00:00) + discharge(2030-01-15T00:00) - 0.25 battery_size <= 0
 demand(2030-01-15T01:00): output(2030-01-15T01:00,wind) + output(2030-01-15T01:00,solar) + output(2030-01-15T01:00,gas)
  + output(2030-01-15T01:00,coal) + discharge(2030-01-15T01:00) - charge(2030-01-15T01:00) + shed(2030-01-15T01:00) = 63.3
 available(2030-01-15T01:00,wind): output(2030-01-15T01:00,wind) - 0.03 capacity(wind) <= 0
 available(2030-01-15T01:00,solar): output(2030-01-15T01:00,solar) <= 0
 available(2030-01-15T01:00,gas): output(2030-01-15T01:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T01:00): stored(2030-01-15T01:00) - stored(2030-01-15T00:00) - 0.9 charge(2030-01-15T01:00) + discharge(2030-01-15T01:00) = 0
 room(2030-01-15T01:00): stored(2030-01-15T01:00) - battery_size <= 0
 inverter(2030-01-15T01:00): charge(2030-01-15T01:00) + discharge(2030-01-15T01:00) - 0.25 battery_size <= 0
 demand(2030-01-15T02:00): output(2030-01-15T02:00,wind) + output(2030-01-15T02:00,solar) + output(2030-01-15T02:00,gas)
  + output(2030-01-15T02:00,coal) + discharge(2030-01-15T02:00) - charge(2030-01-15T02:00) + shed(2030-01-15T02:00) = 62.4
 available(2030-01-15T02:00,wind): output(2030-01-15T02:00,wind) - 0.03 capacity(wind) <= 0
 available(2030-01-15T02:00,solar): output(2030-01-15T02:00,solar) <= 0
 available(2030-01-15T02:00,gas): output(2030-01-15T02:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T02:00): stored(2030-01-15T02:00) - stored(2030-01-15T01:00) - 0.9 charge(2030-01-15T02:00) + discharge(2030-01-15T02:00) = 0
 room(2030-01-15T02:00): stored(2030-01-15T02:00) - battery_size <= 0
 inverter(2030-01-15T02:00): charge(2030-01-15T02:00) + discharge(2030-01-15T02:00) - 0.25 battery_size <= 0
 demand(2030-01-15T03:00): output(2030-01-15T03:00,wind) + output(2030-01-15T03:00,solar) + output(2030-01-15T03:00,gas)
  + output(2030-01-15T03:00,coal) + discharge(2030-01-15T03:00) - charge(2030-01-15T03:00) + shed(2030-01-15T03:00) = 64.0
 available(2030-01-15T03:00,wind): output(2030-01-15T03:00,wind) - 0.03 capacity(wind) <= 0
 available(2030-01-15T03:00,solar): output(2030-01-15T03:00,solar) <= 0
 available(2030-01-15T03:00,gas): output(2030-01-15T03:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T03:00): stored(2030-01-15T03:00) - stored(2030-01-15T02:00) - 0.9 charge(2030-01-15T03:00) + discharge(2030-01-15T03:00) = 0
 room(2030-01-15T03:00): stored(2030-01-15T03:00) - battery_size <= 0
 inverter(2030-01-15T03:00): charge(2030-01-15T03:00) + discharge(2030-01-15T03:00) - 0.25 battery_size <= 0
 demand(2030-01-15T04:00): output(2030-01-15T04:00,wind) + output(2030-01-15T04:00,solar) + output(2030-01-15T04:00,gas)
  + output(2030-01-15T04:00,coal) + discharge(2030-01-15T04:00) - charge(2030-01-15T04:00) + shed(2030-01-15T04:00) = 62.2
 available(2030-01-15T04:00,wind): output(2030-01-15T04:00,wind) - 0.03 capacity(wind) <= 0
 available(2030-01-15T04:00,solar): output(2030-01-15T04:00,solar) <= 0
 available(2030-01-15T04:00,gas): output(2030-01-15T04:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T04:00): stored(2030-01-15T04:00) - stored(2030-01-15T03:00) - 0.9 charge(2030-01-15T04:00) + discharge(2030-01-15T04:00) = 0
 room(2030-01-15T04:00): stored(2030-01-15T04:00) - battery_size <= 0
 inverter(2030-01-15T04:00): charge(2030-01-15T04:00) + discharge(2030-01-15T04:00) - 0.25 battery_size <= 0
 demand(2030-01-15T05:00): output(2030-01-15T05:00,wind) + output(2030-01-15T05:00,solar) + output(2030-01-15T05:00,gas)
  + output(2030-01-15T05:00,coal) + discharge(2030-01-15T05:00) - charge(2030-01-15T05:00) + shed(2030-01-15T05:00) = 64.7
 available(2030-01-15T05:00,wind): output(2030-01-15T05:00,wind) - 0.05 capacity(wind) <= 0
 available(2030-01-15T05:00,solar): output(2030-01-15T05:00,solar) <= 0
 available(2030-01-15T05:00,gas): output(2030-01-15T05:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T05:00): stored(2030-01-15T05:00) - stored(2030-01-15T04:00) - 0.9 charge(2030-01-15T05:00) + discharge(2030-01-15T05:00) = 0
 room(2030-01-15T05:00): stored(2030-01-15T05:00) - battery_size <= 0
 inverter(2030-01-15T05:00): charge(2030-01-15T05:00) + discharge(2030-01-15T05:00) - 0.25 battery_size <= 0
 demand(2030-01-15T06:00): output(2030-01-15T06:00,wind) + output(2030-01-15T06:00,solar) + output(2030-01-15T06:00,gas)
  + output(2030-01-15T06:00,coal) + discharge(2030-01-15T06:00) - charge(2030-01-15T06:00) + shed(2030-01-15T06:00) = 66.1
 available(2030-01-15T06:00,wind): output(2030-01-15T06:00,wind) - 0.12 capacity(wind) <= 0
 available(2030-01-15T06:00,solar): output(2030-01-15T06:00,solar) <= 0
 available(2030-01-15T06:00,gas): output(2030-01-15T06:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T06:00): stored(2030-01-15T06:00) - stored(2030-01-15T05:00) - 0.9 charge(2030-01-15T06:00) + discharge(2030-01-15T06:00) = 0
 room(2030-01-15T06:00): stored(2030-01-15T06:00) - battery_size <= 0
 inverter(2030-01-15T06:00): charge(2030-01-15T06:00) + discharge(2030-01-15T06:00) - 0.25 battery_size <= 0
 demand(2030-01-15T07:00): output(2030-01-15T07:00,wind) + output(2030-01-15T07:00,solar) + output(2030-01-15T07:00,gas)
  + output(2030-01-15T07:00,coal) + discharge(2030-01-15T07:00) - charge(2030-01-15T07:00) + shed(2030-01-15T07:00) = 69.3
 available(2030-01-15T07:00,wind): output(2030-01-15T07:00,wind) - 0.15 capacity(wind) <= 0
 available(2030-01-15T07:00,solar): output(2030-01-15T07:00,solar) <= 0
 available(2030-01-15T07:00,gas): output(2030-01-15T07:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T07:00): stored(2030-01-15T07:00) - stored(2030-01-15T06:00) - 0.9 charge(2030-01-15T07:00) + discharge(2030-01-15T07:00) = 0
 room(2030-01-15T07:00): stored(2030-01-15T07:00) - battery_size <= 0
 inverter(2030-01-15T07:00): charge(2030-01-15T07:00) + discharge(2030-01-15T07:00) - 0.25 battery_size <= 0
 demand(2030-01-15T08:00): output(2030-01-15T08:00,wind) + output(2030-01-15T08:00,solar) + output(2030-01-15T08:00,gas)
  + output(2030-01-15T08:00,coal) + discharge(2030-01-15T08:00) - charge(2030-01-15T08:00) + shed(2030-01-15T08:00) = 75.5
 available(2030-01-15T08:00,wind): output(2030-01-15T08:00,wind) - 0.14 capacity(wind) <= 0
 available(2030-01-15T08:00,solar): output(2030-01-15T08:00,solar) - 0.22 capacity(solar) <= 0
 available(2030-01-15T08:00,gas): output(2030-01-15T08:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T08:00): stored(2030-01-15T08:00) - stored(2030-01-15T07:00) - 0.9 charge(2030-01-15T08:00) + discharge(2030-01-15T08:00) = 0
 room(2030-01-15T08:00): stored(2030-01-15T08:00) - battery_size <= 0
 inverter(2030-01-15T08:00): charge(2030-01-15T08:00) + discharge(2030-01-15T08:00) - 0.25 battery_size <= 0
 demand(2030-01-15T09:00): output(2030-01-15T09:00,wind) + output(2030-01-15T09:00,solar) + output(2030-01-15T09:00,gas)
  + output(2030-01-15T09:00,coal) + discharge(2030-01-15T09:00) - charge(2030-01-15T09:00) + shed(2030-01-15T09:00) = 76.2
 available(2030-01-15T09:00,wind): output(2030-01-15T09:00,wind) - 0.16 capacity(wind) <= 0
 available(2030-01-15T09:00,solar): output(2030-01-15T09:00,solar) - 0.41 capacity(solar) <= 0
 available(2030-01-15T09:00,gas): output(2030-01-15T09:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T09:00): stored(2030-01-15T09:00) - stored(2030-01-15T08:00) - 0.9 charge(2030-01-15T09:00) + discharge(2030-01-15T09:00) = 0
 room(2030-01-15T09:00): stored(2030-01-15T09:00) - battery_size <= 0
 inverter(2030-01-15T09:00): charge(2030-01-15T09:00) + discharge(2030-01-15T09:00) - 0.25 battery_size <= 0
 demand(2030-01-15T10:00): output(2030-01-15T10:00,wind) + output(2030-01-15T10:00,solar) + output(2030-01-15T10:00,gas)
  + output(2030-01-15T10:00,coal) + discharge(2030-01-15T10:00) - charge(2030-01-15T10:00) + shed(2030-01-15T10:00) = 83.2
 available(2030-01-15T10:00,wind): output(2030-01-15T10:00,wind) - 0.2 capacity(wind) <= 0
 available(2030-01-15T10:00,solar): output(2030-01-15T10:00,solar) - 0.57 capacity(solar) <= 0
 available(2030-01-15T10:00,gas): output(2030-01-15T10:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T10:00): stored(2030-01-15T10:00) - stored(2030-01-15T09:00) - 0.9 charge(2030-01-15T10:00) + discharge(2030-01-15T10:00) = 0
 room(2030-01-15T10:00): stored(2030-01-15T10:00) - battery_size <= 0
 inverter(2030-01-15T10:00): charge(2030-01-15T10:00) + discharge(2030-01-15T10:00) - 0.25 battery_size <= 0
 demand(2030-01-15T11:00): output(2030-01-15T11:00,wind) + output(2030-01-15T11:00,solar) + output(2030-01-15T11:00,gas)
  + output(2030-01-15T11:00,coal) + discharge(2030-01-15T11:00) - charge(2030-01-15T11:00) + shed(2030-01-15T11:00) = 85.0
 available(2030-01-15T11:00,wind): output(2030-01-15T11:00,wind) - 0.17 capacity(wind) <= 0
 available(2030-01-15T11:00,solar): output(2030-01-15T11:00,solar) - 0.67 capacity(solar) <= 0
 available(2030-01-15T11:00,gas): output(2030-01-15T11:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T11:00): stored(2030-01-15T11:00) - stored(2030-01-15T10:00) - 0.9 charge(2030-01-15T11:00) + discharge(2030-01-15T11:00) = 0
 room(2030-01-15T11:00): stored(2030-01-15T11:00) - battery_size <= 0
 inverter(2030-01-15T11:00): charge(2030-01-15T11:00) + discharge(2030-01-15T11:00) - 0.25 battery_size <= 0
 demand(2030-01-15T12:00): output(2030-01-15T12:00,wind) + output(2030-01-15T12:00,solar) + output(2030-01-15T12:00,gas)
  + output(2030-01-15T12:00,coal) + discharge(2030-01-15T12:00) - charge(2030-01-15T12:00) + shed(2030-01-15T12:00) = 88.0
 available(2030-01-15T12:00,wind): output(2030-01-15T12:00,wind) - 0.17 capacity(wind) <= 0
 available(2030-01-15T12:00,solar): output(2030-01-15T12:00,solar) - 0.7 capacity(solar) <= 0
 available(2030-01-15T12:00,gas): output(2030-01-15T12:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T12:00): stored(2030-01-15T12:00) - stored(2030-01-15T11:00) - 0.9 charge(2030-01-15T12:00) + discharge(2030-01-15T12:00) = 0
 room(2030-01-15T12:00): stored(2030-01-15T12:00) - battery_size <= 0
 inverter(2030-01-15T12:00): charge(2030-01-15T12:00) + discharge(2030-01-15T12:00) - 0.25 battery_size <= 0
 demand(2030-01-15T13:00): output(2030-01-15T13:00,wind) + output(2030-01-15T13:00,solar) + output(2030-01-15T13:00,gas)
  + output(2030-01-15T13:00,coal) + discharge(2030-01-15T13:00) - charge(2030-01-15T13:00) + shed(2030-01-15T13:00) = 90.1
 available(2030-01-15T13:00,wind): output(2030-01-15T13:00,wind) - 0.18 capacity(wind) <= 0
 available(2030-01-15T13:00,solar): output(2030-01-15T13:00,solar) - 0.67 capacity(solar) <= 0
 available(2030-01-15T13:00,gas): output(2030-01-15T13:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T13:00): stored(2030-01-15T13:00) - stored(2030-01-15T12:00) - 0.9 charge(2030-01-15T13:00) + discharge(2030-01-15T13:00) = 0
 room(2030-01-15T13:00): stored(2030-01-15T13:00) - battery_size <= 0
 inverter(2030-01-15T13:00): charge(2030-01-15T13:00) + discharge(2030-01-15T13:00) - 0.25 battery_size <= 0
 demand(2030-01-15T14:00): output(2030-01-15T14:00,wind) + output(2030-01-15T14:00,solar) + output(2030-01-15T14:00,gas)
  + output(2030-01-15T14:00,coal) + discharge(2030-01-15T14:00) - charge(2030-01-15T14:00) + shed(2030-01-15T14:00) = 95.8
 available(2030-01-15T14:00,wind): output(2030-01-15T14:00,wind) - 0.2 capacity(wind) <= 0
 available(2030-01-15T14:00,solar): output(2030-01-15T14:00,solar) - 0.57 capacity(solar) <= 0
 available(2030-01-15T14:00,gas): output(2030-01-15T14:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T14:00): stored(2030-01-15T14:00) - stored(2030-01-15T13:00) - 0.9 charge(2030-01-15T14:00) + discharge(2030-01-15T14:00) = 0
 room(2030-01-15T14:00): stored(2030-01-15T14:00) - battery_size <= 0
 inverter(2030-01-15T14:00): charge(2030-01-15T14:00) + discharge(2030-01-15T14:00) - 0.25 battery_size <= 0
 demand(2030-01-15T15:00): output(2030-01-15T15:00,wind) + output(2030-01-15T15:00,solar) + output(2030-01-15T15:00,gas)
  + output(2030-01-15T15:00,coal) + discharge(2030-01-15T15:00) - charge(2030-01-15T15:00) + shed(2030-01-15T15:00) = 98.1
 available(2030-01-15T15:00,wind): output(2030-01-15T15:00,wind) - 0.21 capacity(wind) <= 0
 available(2030-01-15T15:00,solar): output(2030-01-15T15:00,solar) - 0.41 capacity(solar) <= 0
 available(2030-01-15T15:00,gas): output(2030-01-15T15:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T15:00): stored(2030-01-15T15:00) - stored(2030-01-15T14:00) - 0.9 charge(2030-01-15T15:00) + discharge(2030-01-15T15:00) = 0
 room(2030-01-15T15:00): stored(2030-01-15T15:00) - battery_size <= 0
 inverter(2030-01-15T15:00): charge(2030-01-15T15:00) + discharge(2030-01-15T15:00) - 0.25 battery_size <= 0
 demand(2030-01-15T16:00): output(2030-01-15T16:00,wind) + output(2030-01-15T16:00,solar) + output(2030-01-15T16:00,gas)
  + output(2030-01-15T16:00,coal) + discharge(2030-01-15T16:00) - charge(2030-01-15T16:00) + shed(2030-01-15T16:00) = 100.3
 available(2030-01-15T16:00,wind): output(2030-01-15T16:00,wind) - 0.18 capacity(wind) <= 0
 available(2030-01-15T16:00,solar): output(2030-01-15T16:00,solar) - 0.22 capacity(solar) <= 0
 available(2030-01-15T16:00,gas): output(2030-01-15T16:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T16:00): stored(2030-01-15T16:00) - stored(2030-01-15T15:00) - 0.9 charge(2030-01-15T16:00) + discharge(2030-01-15T16:00) = 0
 room(2030-01-15T16:00): stored(2030-01-15T16:00) - battery_size <= 0
 inverter(2030-01-15T16:00): charge(2030-01-15T16:00) + discharge(2030-01-15T16:00) - 0.25 battery_size <= 0
 demand(2030-01-15T17:00): output(2030-01-15T17:00,wind) + output(2030-01-15T17:00,solar) + output(2030-01-15T17:00,gas)
  + output(2030-01-15T17:00,coal) + discharge(2030-01-15T17:00) - charge(2030-01-15T17:00) + shed(2030-01-15T17:00) = 110.0
 available(2030-01-15T17:00,wind): output(2030-01-15T17:00,wind) - 0.26 capacity(wind) <= 0
 available(2030-01-15T17:00,solar): output(2030-01-15T17:00,solar) <= 0
 available(2030-01-15T17:00,gas): output(2030-01-15T17:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T17:00): stored(2030-01-15T17:00) - stored(2030-01-15T16:00) - 0.9 charge(2030-01-15T17:00) + discharge(2030-01-15T17:00) = 0
 room(2030-01-15T17:00): stored(2030-01-15T17:00) - battery_size <= 0
 inverter(2030-01-15T17:00): charge(2030-01-15T17:00) + discharge(2030-01-15T17:00) - 0.25 battery_size <= 0
 demand(2030-01-15T18:00): output(2030-01-15T18:00,wind) + output(2030-01-15T18:00,solar) + output(2030-01-15T18:00,gas)
  + output(2030-01-15T18:00,coal) + discharge(2030-01-15T18:00) - charge(2030-01-15T18:00) + shed(2030-01-15T18:00) = 109.0
 available(2030-01-15T18:00,wind): output(2030-01-15T18:00,wind) - 0.33 capacity(wind) <= 0
 available(2030-01-15T18:00,solar): output(2030-01-15T18:00,solar) <= 0
 available(2030-01-15T18:00,gas): output(2030-01-15T18:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T18:00): stored(2030-01-15T18:00) - stored(2030-01-15T17:00) - 0.9 charge(2030-01-15T18:00) + discharge(2030-01-15T18:00) = 0
 room(2030-01-15T18:00): stored(2030-01-15T18:00) - battery_size <= 0
 inverter(2030-01-15T18:00): charge(2030-01-15T18:00) + discharge(2030-01-15T18:00) - 0.25 battery_size <= 0
 demand(2030-01-15T19:00): output(2030-01-15T19:00,wind) + output(2030-01-15T19:00,solar) + output(2030-01-15T19:00,gas)
  + output(2030-01-15T19:00,coal) + discharge(2030-01-15T19:00) - charge(2030-01-15T19:00) + shed(2030-01-15T19:00) = 102.7
 available(2030-01-15T19:00,wind): output(2030-01-15T19:00,wind) - 0.39 capacity(wind) <= 0
 available(2030-01-15T19:00,solar): output(2030-01-15T19:00,solar) <= 0
 available(2030-01-15T19:00,gas): output(2030-01-15T19:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T19:00): stored(2030-01-15T19:00) - stored(2030-01-15T18:00) - 0.9 charge(2030-01-15T19:00) + discharge(2030-01-15T19:00) = 0
 room(2030-01-15T19:00): stored(2030-01-15T19:00) - battery_size <= 0
 inverter(2030-01-15T19:00): charge(2030-01-15T19:00) + discharge(2030-01-15T19:00) - 0.25 battery_size <= 0
 demand(2030-01-15T20:00): output(2030-01-15T20:00,wind) + output(2030-01-15T20:00,solar) + output(2030-01-15T20:00,gas)
  + output(2030-01-15T20:00,coal) + discharge(2030-01-15T20:00) - charge(2030-01-15T20:00) + shed(2030-01-15T20:00) = 90.1
 available(2030-01-15T20:00,wind): output(2030-01-15T20:00,wind) - 0.41 capacity(wind) <= 0
 available(2030-01-15T20:00,solar): output(2030-01-15T20:00,solar) <= 0
 available(2030-01-15T20:00,gas): output(2030-01-15T20:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T20:00): stored(2030-01-15T20:00) - stored(2030-01-15T19:00) - 0.9 charge(2030-01-15T20:00) + discharge(2030-01-15T20:00) = 0
 room(2030-01-15T20:00): stored(2030-01-15T20:00) - battery_size <= 0
 inverter(2030-01-15T20:00): charge(2030-01-15T20:00) + discharge(2030-01-15T20:00) - 0.25 battery_size <= 0
 demand(2030-01-15T21:00): output(2030-01-15T21:00,wind) + output(2030-01-15T21:00,solar) + output(2030-01-15T21:00,gas)
  + output(2030-01-15T21:00,coal) + discharge(2030-01-15T21:00) - charge(2030-01-15T21:00) + shed(2030-01-15T21:00) = 80.9
 available(2030-01-15T21:00,wind): output(2030-01-15T21:00,wind) - 0.47 capacity(wind) <= 0
 available(2030-01-15T21:00,solar): output(2030-01-15T21:00,solar) <= 0
 available(2030-01-15T21:00,gas): output(2030-01-15T21:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T21:00): stored(2030-01-15T21:00) - stored(2030-01-15T20:00) - 0.9 charge(2030-01-15T21:00) + discharge(2030-01-15T21:00) = 0
 room(2030-01-15T21:00): stored(2030-01-15T21:00) - battery_size <= 0
 inverter(2030-01-15T21:00): charge(2030-01-15T21:00) + discharge(2030-01-15T21:00) - 0.25 battery_size <= 0
 demand(2030-01-15T22:00): output(2030-01-15T22:00,wind) + output(2030-01-15T22:00,solar) + output(2030-01-15T22:00,gas)
  + output(2030-01-15T22:00,coal) + discharge(2030-01-15T22:00) - charge(2030-01-15T22:00) + shed(2030-01-15T22:00) = 74.1
 available(2030-01-15T22:00,wind): output(2030-01-15T22:00,wind) - 0.59 capacity(wind) <= 0
 available(2030-01-15T22:00,solar): output(2030-01-15T22:00,solar) <= 0
 available(2030-01-15T22:00,gas): output(2030-01-15T22:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T22:00): stored(2030-01-15T22:00) - stored(2030-01-15T21:00) - 0.9 charge(2030-01-15T22:00) + discharge(2030-01-15T22:00) = 0
 room(2030-01-15T22:00): stored(2030-01-15T22:00) - battery_size <= 0
 inverter(2030-01-15T22:00): charge(2030-01-15T22:00) + discharge(2030-01-15T22:00) - 0.25 battery_size <= 0
 demand(2030-01-15T23:00): output(2030-01-15T23:00,wind) + output(2030-01-15T23:00,solar) + output(2030-01-15T23:00,gas)
  + output(2030-01-15T23:00,coal) + discharge(2030-01-15T23:00) - charge(2030-01-15T23:00) + shed(2030-01-15T23:00) = 69.4
 available(2030-01-15T23:00,wind): output(2030-01-15T23:00,wind) - 0.55 capacity(wind) <= 0
 available(2030-01-15T23:00,solar): output(2030-01-15T23:00,solar) <= 0
 available(2030-01-15T23:00,gas): output(2030-01-15T23:00,gas) - capacity(gas) <= 0
 storage(2030-01-15T23:00): stored(2030-01-15T23:00) - stored(2030-01-15T22:00) - 0.9 charge(2030-01-15T23:00) + discharge(2030-01-15T23:00) = 0
 room(2030-01-15T23:00): stored(2030-01-15T23:00) - battery_size <= 0
 inverter(2030-01-15T23:00): charge(2030-01-15T23:00) + discharge(2030-01-15T23:00) - 0.25 battery_size <= 0
 demand(2030-01-16T00:00): output(2030-01-16T00:00,wind) + output(2030-01-16T00:00,solar) + output(2030-01-16T00:00,gas)
  + output(2030-01-16T00:00,coal) + discharge(2030-01-16T00:00) - charge(2030-01-16T00:00) + shed(2030-01-16T00:00) = 64.9
 available(2030-01-16T00:00,wind): output(2030-01-16T00:00,wind) - 0.59 capacity(wind) <= 0
 available(2030-01-16T00:00,solar): output(2030-01-16T00:00,solar) <= 0
 available(2030-01-16T00:00,gas): output(2030-01-16T00:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T00:00): stored(2030-01-16T00:00) - stored(2030-01-15T23:00) - 0.9 charge(2030-01-16T00:00) + discharge(2030-01-16T00:00) = 0
 room(2030-01-16T00:00): stored(2030-01-16T00:00) - battery_size <= 0
 inverter(2030-01-16T00:00): charge(2030-01-16T00:00) + discharge(2030-01-16T00:00) - 0.25 battery_size <= 0
 demand(2030-01-16T01:00): output(2030-01-16T01:00,wind) + output(2030-01-16T01:00,solar) + output(2030-01-16T01:00,gas)
  + output(2030-01-16T01:00,coal) + discharge(2030-01-16T01:00) - charge(2030-01-16T01:00) + shed(2030-01-16T01:00) = 65.3
 available(2030-01-16T01:00,wind): output(2030-01-16T01:00,wind) - 0.62 capacity(wind) <= 0
 available(2030-01-16T01:00,solar): output(2030-01-16T01:00,solar) <= 0
 available(2030-01-16T01:00,gas): output(2030-01-16T01:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T01:00): stored(2030-01-16T01:00) - stored(2030-01-16T00:00) - 0.9 charge(2030-01-16T01:00) + discharge(2030-01-16T01:00) = 0
 room(2030-01-16T01:00): stored(2030-01-16T01:00) - battery_size <= 0
 inverter(2030-01-16T01:00): charge(2030-01-16T01:00) + discharge(2030-01-16T01:00) - 0.25 battery_size <= 0
 demand(2030-01-16T02:00): output(2030-01-16T02:00,wind) + output(2030-01-16T02:00,solar) + output(2030-01-16T02:00,gas)
  + output(2030-01-16T02:00,coal) + discharge(2030-01-16T02:00) - charge(2030-01-16T02:00) + shed(2030-01-16T02:00) = 61.7
 available(2030-01-16T02:00,wind): output(2030-01-16T02:00,wind) - 0.6 capacity(wind) <= 0
 available(2030-01-16T02:00,solar): output(2030-01-16T02:00,solar) <= 0
 available(2030-01-16T02:00,gas): output(2030-01-16T02:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T02:00): stored(2030-01-16T02:00) - stored(2030-01-16T01:00) - 0.9 charge(2030-01-16T02:00) + discharge(2030-01-16T02:00) = 0
 room(2030-01-16T02:00): stored(2030-01-16T02:00) - battery_size <= 0
 inverter(2030-01-16T02:00): charge(2030-01-16T02:00) + discharge(2030-01-16T02:00) - 0.25 battery_size <= 0
 demand(2030-01-16T03:00): output(2030-01-16T03:00,wind) + output(2030-01-16T03:00,solar) + output(2030-01-16T03:00,gas)
  + output(2030-01-16T03:00,coal) + discharge(2030-01-16T03:00) - charge(2030-01-16T03:00) + shed(2030-01-16T03:00) = 63.9
 available(2030-01-16T03:00,wind): output(2030-01-16T03:00,wind) - 0.62 capacity(wind) <= 0
 available(2030-01-16T03:00,solar): output(2030-01-16T03:00,solar) <= 0
 available(2030-01-16T03:00,gas): output(2030-01-16T03:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T03:00): stored(2030-01-16T03:00) - stored(2030-01-16T02:00) - 0.9 charge(2030-01-16T03:00) + discharge(2030-01-16T03:00) = 0
 room(2030-01-16T03:00): stored(2030-01-16T03:00) - battery_size <= 0
 inverter(2030-01-16T03:00): charge(2030-01-16T03:00) + discharge(2030-01-16T03:00) - 0.25 battery_size <= 0
 demand(2030-01-16T04:00): output(2030-01-16T04:00,wind) + output(2030-01-16T04:00,solar) + output(2030-01-16T04:00,gas)
  + output(2030-01-16T04:00,coal) + discharge(2030-01-16T04:00) - charge(2030-01-16T04:00) + shed(2030-01-16T04:00) = 61.4
 available(2030-01-16T04:00,wind): output(2030-01-16T04:00,wind) - 0.58 capacity(wind) <= 0
 available(2030-01-16T04:00,solar): output(2030-01-16T04:00,solar) <= 0
 available(2030-01-16T04:00,gas): output(2030-01-16T04:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T04:00): stored(2030-01-16T04:00) - stored(2030-01-16T03:00) - 0.9 charge(2030-01-16T04:00) + discharge(2030-01-16T04:00) = 0
 room(2030-01-16T04:00): stored(2030-01-16T04:00) - battery_size <= 0
 inverter(2030-01-16T04:00): charge(2030-01-16T04:00) + discharge(2030-01-16T04:00) - 0.25 battery_size <= 0
 demand(2030-01-16T05:00): output(2030-01-16T05:00,wind) + output(2030-01-16T05:00,solar) + output(2030-01-16T05:00,gas)
  + output(2030-01-16T05:00,coal) + discharge(2030-01-16T05:00) - charge(2030-01-16T05:00) + shed(2030-01-16T05:00) = 62.4
 available(2030-01-16T05:00,wind): output(2030-01-16T05:00,wind) - 0.59 capacity(wind) <= 0
 available(2030-01-16T05:00,solar): output(2030-01-16T05:00,solar) <= 0
 available(2030-01-16T05:00,gas): output(2030-01-16T05:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T05:00): stored(2030-01-16T05:00) - stored(2030-01-16T04:00) - 0.9 charge(2030-01-16T05:00) + discharge(2030-01-16T05:00) = 0
 room(2030-01-16T05:00): stored(2030-01-16T05:00) - battery_size <= 0
 inverter(2030-01-16T05:00): charge(2030-01-16T05:00) + discharge(2030-01-16T05:00) - 0.25 battery_size <= 0
 demand(2030-01-16T06:00): output(2030-01-16T06:00,wind) + output(2030-01-16T06:00,solar) + output(2030-01-16T06:00,gas)
  + output(2030-01-16T06:00,coal) + discharge(2030-01-16T06:00) - charge(2030-01-16T06:00) + shed(2030-01-16T06:00) = 67.4
 available(2030-01-16T06:00,wind): output(2030-01-16T06:00,wind) - 0.6 capacity(wind) <= 0
 available(2030-01-16T06:00,solar): output(2030-01-16T06:00,solar) <= 0
 available(2030-01-16T06:00,gas): output(2030-01-16T06:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T06:00): stored(2030-01-16T06:00) - stored(2030-01-16T05:00) - 0.9 charge(2030-01-16T06:00) + discharge(2030-01-16T06:00) = 0
 room(2030-01-16T06:00): stored(2030-01-16T06:00) - battery_size <= 0
 inverter(2030-01-16T06:00): charge(2030-01-16T06:00) + discharge(2030-01-16T06:00) - 0.25 battery_size <= 0
 demand(2030-01-16T07:00): output(2030-01-16T07:00,wind) + output(2030-01-16T07:00,solar) + output(2030-01-16T07:00,gas)
  + output(2030-01-16T07:00,coal) + discharge(2030-01-16T07:00) - charge(2030-01-16T07:00) + shed(2030-01-16T07:00) = 68.2
 available(2030-01-16T07:00,wind): output(2030-01-16T07:00,wind) - 0.65 capacity(wind) <= 0
 available(2030-01-16T07:00,solar): output(2030-01-16T07:00,solar) <= 0
 available(2030-01-16T07:00,gas): output(2030-01-16T07:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T07:00): stored(2030-01-16T07:00) - stored(2030-01-16T06:00) - 0.9 charge(2030-01-16T07:00) + discharge(2030-01-16T07:00) = 0
 room(2030-01-16T07:00): stored(2030-01-16T07:00) - battery_size <= 0
 inverter(2030-01-16T07:00): charge(2030-01-16T07:00) + discharge(2030-01-16T07:00) - 0.25 battery_size <= 0
 demand(2030-01-16T08:00): output(2030-01-16T08:00,wind) + output(2030-01-16T08:00,solar) + output(2030-01-16T08:00,gas)
  + output(2030-01-16T08:00,coal) + discharge(2030-01-16T08:00) - charge(2030-01-16T08:00) + shed(2030-01-16T08:00) = 72.9
 available(2030-01-16T08:00,wind): output(2030-01-16T08:00,wind) - 0.73 capacity(wind) <= 0
 available(2030-01-16T08:00,solar): output(2030-01-16T08:00,solar) - 0.11 capacity(solar) <= 0
 available(2030-01-16T08:00,gas): output(2030-01-16T08:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T08:00): stored(2030-01-16T08:00) - stored(2030-01-16T07:00) - 0.9 charge(2030-01-16T08:00) + discharge(2030-01-16T08:00) = 0
 room(2030-01-16T08:00): stored(2030-01-16T08:00) - battery_size <= 0
 inverter(2030-01-16T08:00): charge(2030-01-16T08:00) + discharge(2030-01-16T08:00) - 0.25 battery_size <= 0
 demand(2030-01-16T09:00): output(2030-01-16T09:00,wind) + output(2030-01-16T09:00,solar) + output(2030-01-16T09:00,gas)
  + output(2030-01-16T09:00,coal) + discharge(2030-01-16T09:00) - charge(2030-01-16T09:00) + shed(2030-01-16T09:00) = 76.5
 available(2030-01-16T09:00,wind): output(2030-01-16T09:00,wind) - 0.73 capacity(wind) <= 0
 available(2030-01-16T09:00,solar): output(2030-01-16T09:00,solar) - 0.21 capacity(solar) <= 0
 available(2030-01-16T09:00,gas): output(2030-01-16T09:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T09:00): stored(2030-01-16T09:00) - stored(2030-01-16T08:00) - 0.9 charge(2030-01-16T09:00) + discharge(2030-01-16T09:00) = 0
 room(2030-01-16T09:00): stored(2030-01-16T09:00) - battery_size <= 0
 inverter(2030-01-16T09:00): charge(2030-01-16T09:00) + discharge(2030-01-16T09:00) - 0.25 battery_size <= 0
 demand(2030-01-16T10:00): output(2030-01-16T10:00,wind) + output(2030-01-16T10:00,solar) + output(2030-01-16T10:00,gas)
  + output(2030-01-16T10:00,coal) + discharge(2030-01-16T10:00) - charge(2030-01-16T10:00) + shed(2030-01-16T10:00) = 83.2
 available(2030-01-16T10:00,wind): output(2030-01-16T10:00,wind) - 0.77 capacity(wind) <= 0
 available(2030-01-16T10:00,solar): output(2030-01-16T10:00,solar) - 0.28 capacity(solar) <= 0
 available(2030-01-16T10:00,gas): output(2030-01-16T10:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T10:00): stored(2030-01-16T10:00) - stored(2030-01-16T09:00) - 0.9 charge(2030-01-16T10:00) + discharge(2030-01-16T10:00) = 0
 room(2030-01-16T10:00): stored(2030-01-16T10:00) - battery_size <= 0
 inverter(2030-01-16T10:00): charge(2030-01-16T10:00) + discharge(2030-01-16T10:00) - 0.25 battery_size <= 0
 demand(2030-01-16T11:00): output(2030-01-16T11:00,wind) + output(2030-01-16T11:00,solar) + output(2030-01-16T11:00,gas)
  + output(2030-01-16T11:00,coal) + discharge(2030-01-16T11:00) - charge(2030-01-16T11:00) + shed(2030-01-16T11:00) = 88.0
 available(2030-01-16T11:00,wind): output(2030-01-16T11:00,wind) - 0.81 capacity(wind) <= 0
 available(2030-01-16T11:00,solar): output(2030-01-16T11:00,solar) - 0.33 capacity(solar) <= 0
 available(2030-01-16T11:00,gas): output(2030-01-16T11:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T11:00): stored(2030-01-16T11:00) - stored(2030-01-16T10:00) - 0.9 charge(2030-01-16T11:00) + discharge(2030-01-16T11:00) = 0
 room(2030-01-16T11:00): stored(2030-01-16T11:00) - battery_size <= 0
 inverter(2030-01-16T11:00): charge(2030-01-16T11:00) + discharge(2030-01-16T11:00) - 0.25 battery_size <= 0
 demand(2030-01-16T12:00): output(2030-01-16T12:00,wind) + output(2030-01-16T12:00,solar) + output(2030-01-16T12:00,gas)
  + output(2030-01-16T12:00,coal) + discharge(2030-01-16T12:00) - charge(2030-01-16T12:00) + shed(2030-01-16T12:00) = 88.3
 available(2030-01-16T12:00,wind): output(2030-01-16T12:00,wind) - 0.84 capacity(wind) <= 0
 available(2030-01-16T12:00,solar): output(2030-01-16T12:00,solar) - 0.35 capacity(solar) <= 0
 available(2030-01-16T12:00,gas): output(2030-01-16T12:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T12:00): stored(2030-01-16T12:00) - stored(2030-01-16T11:00) - 0.9 charge(2030-01-16T12:00) + discharge(2030-01-16T12:00) = 0
 room(2030-01-16T12:00): stored(2030-01-16T12:00) - battery_size <= 0
 inverter(2030-01-16T12:00): charge(2030-01-16T12:00) + discharge(2030-01-16T12:00) - 0.25 battery_size <= 0
 demand(2030-01-16T13:00): output(2030-01-16T13:00,wind) + output(2030-01-16T13:00,solar) + output(2030-01-16T13:00,gas)
  + output(2030-01-16T13:00,coal) + discharge(2030-01-16T13:00) - charge(2030-01-16T13:00) + shed(2030-01-16T13:00) = 90.1
 available(2030-01-16T13:00,wind): output(2030-01-16T13:00,wind) - 0.85 capacity(wind) <= 0
 available(2030-01-16T13:00,solar): output(2030-01-16T13:00,solar) - 0.33 capacity(solar) <= 0
 available(2030-01-16T13:00,gas): output(2030-01-16T13:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T13:00): stored(2030-01-16T13:00) - stored(2030-01-16T12:00) - 0.9 charge(2030-01-16T13:00) + discharge(2030-01-16T13:00) = 0
 room(2030-01-16T13:00): stored(2030-01-16T13:00) - battery_size <= 0
 inverter(2030-01-16T13:00): charge(2030-01-16T13:00) + discharge(2030-01-16T13:00) - 0.25 battery_size <= 0
 demand(2030-01-16T14:00): output(2030-01-16T14:00,wind) + output(2030-01-16T14:00,solar) + output(2030-01-16T14:00,gas)
  + output(2030-01-16T14:00,coal) + discharge(2030-01-16T14:00) - charge(2030-01-16T14:00) + shed(2030-01-16T14:00) = 93.2
 available(2030-01-16T14:00,wind): output(2030-01-16T14:00,wind) - 0.89 capacity(wind) <= 0
 available(2030-01-16T14:00,solar): output(2030-01-16T14:00,solar) - 0.28 capacity(solar) <= 0
 available(2030-01-16T14:00,gas): output(2030-01-16T14:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T14:00): stored(2030-01-16T14:00) - stored(2030-01-16T13:00) - 0.9 charge(2030-01-16T14:00) + discharge(2030-01-16T14:00) = 0
 room(2030-01-16T14:00): stored(2030-01-16T14:00) - battery_size <= 0
 inverter(2030-01-16T14:00): charge(2030-01-16T14:00) + discharge(2030-01-16T14:00) - 0.25 battery_size <= 0
 demand(2030-01-16T15:00): output(2030-01-16T15:00,wind) + output(2030-01-16T15:00,solar) + output(2030-01-16T15:00,gas)
  + output(2030-01-16T15:00,coal) + discharge(2030-01-16T15:00) - charge(2030-01-16T15:00) + shed(2030-01-16T15:00) = 98.4
 available(2030-01-16T15:00,wind): output(2030-01-16T15:00,wind) - 0.83 capacity(wind) <= 0
 available(2030-01-16T15:00,solar): output(2030-01-16T15:00,solar) - 0.21 capacity(solar) <= 0
 available(2030-01-16T15:00,gas): output(2030-01-16T15:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T15:00): stored(2030-01-16T15:00) - stored(2030-01-16T14:00) - 0.9 charge(2030-01-16T15:00) + discharge(2030-01-16T15:00) = 0
 room(2030-01-16T15:00): stored(2030-01-16T15:00) - battery_size <= 0
 inverter(2030-01-16T15:00): charge(2030-01-16T15:00) + discharge(2030-01-16T15:00) - 0.25 battery_size <= 0
 demand(2030-01-16T16:00): output(2030-01-16T16:00,wind) + output(2030-01-16T16:00,solar) + output(2030-01-16T16:00,gas)
  + output(2030-01-16T16:00,coal) + discharge(2030-01-16T16:00) - charge(2030-01-16T16:00) + shed(2030-01-16T16:00) = 100.3
 available(2030-01-16T16:00,wind): output(2030-01-16T16:00,wind) - 0.78 capacity(wind) <= 0
 available(2030-01-16T16:00,solar): output(2030-01-16T16:00,solar) - 0.11 capacity(solar) <= 0
 available(2030-01-16T16:00,gas): output(2030-01-16T16:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T16:00): stored(2030-01-16T16:00) - stored(2030-01-16T15:00) - 0.9 charge(2030-01-16T16:00) + discharge(2030-01-16T16:00) = 0
 room(2030-01-16T16:00): stored(2030-01-16T16:00) - battery_size <= 0
 inverter(2030-01-16T16:00): charge(2030-01-16T16:00) + discharge(2030-01-16T16:00) - 0.25 battery_size <= 0
 demand(2030-01-16T17:00): output(2030-01-16T17:00,wind) + output(2030-01-16T17:00,solar) + output(2030-01-16T17:00,gas)
  + output(2030-01-16T17:00,coal) + discharge(2030-01-16T17:00) - charge(2030-01-16T17:00) + shed(2030-01-16T17:00) = 107.1
 available(2030-01-16T17:00,wind): output(2030-01-16T17:00,wind) - 0.73 capacity(wind) <= 0
 available(2030-01-16T17:00,solar): output(2030-01-16T17:00,solar) <= 0
 available(2030-01-16T17:00,gas): output(2030-01-16T17:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T17:00): stored(2030-01-16T17:00) - stored(2030-01-16T16:00) - 0.9 charge(2030-01-16T17:00) + discharge(2030-01-16T17:00) = 0
 room(2030-01-16T17:00): stored(2030-01-16T17:00) - battery_size <= 0
 inverter(2030-01-16T17:00): charge(2030-01-16T17:00) + discharge(2030-01-16T17:00) - 0.25 battery_size <= 0
 demand(2030-01-16T18:00): output(2030-01-16T18:00,wind) + output(2030-01-16T18:00,solar) + output(2030-01-16T18:00,gas)
  + output(2030-01-16T18:00,coal) + discharge(2030-01-16T18:00) - charge(2030-01-16T18:00) + shed(2030-01-16T18:00) = 108.2
 available(2030-01-16T18:00,wind): output(2030-01-16T18:00,wind) - 0.73 capacity(wind) <= 0
 available(2030-01-16T18:00,solar): output(2030-01-16T18:00,solar) <= 0
 available(2030-01-16T18:00,gas): output(2030-01-16T18:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T18:00): stored(2030-01-16T18:00) - stored(2030-01-16T17:00) - 0.9 charge(2030-01-16T18:00) + discharge(2030-01-16T18:00) = 0
 room(2030-01-16T18:00): stored(2030-01-16T18:00) - battery_size <= 0
 inverter(2030-01-16T18:00): charge(2030-01-16T18:00) + discharge(2030-01-16T18:00) - 0.25 battery_size <= 0
 demand(2030-01-16T19:00): output(2030-01-16T19:00,wind) + output(2030-01-16T19:00,solar) + output(2030-01-16T19:00,gas)
  + output(2030-01-16T19:00,coal) + discharge(2030-01-16T19:00) - charge(2030-01-16T19:00) + shed(2030-01-16T19:00) = 100.8
 available(2030-01-16T19:00,wind): output(2030-01-16T19:00,wind) - 0.62 capacity(wind) <= 0
 available(2030-01-16T19:00,solar): output(2030-01-16T19:00,solar) <= 0
 available(2030-01-16T19:00,gas): output(2030-01-16T19:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T19:00): stored(2030-01-16T19:00) - stored(2030-01-16T18:00) - 0.9 charge(2030-01-16T19:00) + discharge(2030-01-16T19:00) = 0
 room(2030-01-16T19:00): stored(2030-01-16T19:00) - battery_size <= 0
 inverter(2030-01-16T19:00): charge(2030-01-16T19:00) + discharge(2030-01-16T19:00) - 0.25 battery_size <= 0
 demand(2030-01-16T20:00): output(2030-01-16T20:00,wind) + output(2030-01-16T20:00,solar) + output(2030-01-16T20:00,gas)
  + output(2030-01-16T20:00,coal) + discharge(2030-01-16T20:00) - charge(2030-01-16T20:00) + shed(2030-01-16T20:00) = 92.6
 available(2030-01-16T20:00,wind): output(2030-01-16T20:00,wind) - 0.63 capacity(wind) <= 0
 available(2030-01-16T20:00,solar): output(2030-01-16T20:00,solar) <= 0
 available(2030-01-16T20:00,gas): output(2030-01-16T20:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T20:00): stored(2030-01-16T20:00) - stored(2030-01-16T19:00) - 0.9 charge(2030-01-16T20:00) + discharge(2030-01-16T20:00) = 0
 room(2030-01-16T20:00): stored(2030-01-16T20:00) - battery_size <= 0
 inverter(2030-01-16T20:00): charge(2030-01-16T20:00) + discharge(2030-01-16T20:00) - 0.25 battery_size <= 0
 demand(2030-01-16T21:00): output(2030-01-16T21:00,wind) + output(2030-01-16T21:00,solar) + output(2030-01-16T21:00,gas)
  + output(2030-01-16T21:00,coal) + discharge(2030-01-16T21:00) - charge(2030-01-16T21:00) + shed(2030-01-16T21:00) = 83.1
 available(2030-01-16T21:00,wind): output(2030-01-16T21:00,wind) - 0.59 capacity(wind) <= 0
 available(2030-01-16T21:00,solar): output(2030-01-16T21:00,solar) <= 0
 available(2030-01-16T21:00,gas): output(2030-01-16T21:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T21:00): stored(2030-01-16T21:00) - stored(2030-01-16T20:00) - 0.9 charge(2030-01-16T21:00) + discharge(2030-01-16T21:00) = 0
 room(2030-01-16T21:00): stored(2030-01-16T21:00) - battery_size <= 0
 inverter(2030-01-16T21:00): charge(2030-01-16T21:00) + discharge(2030-01-16T21:00) - 0.25 battery_size <= 0
 demand(2030-01-16T22:00): output(2030-01-16T22:00,wind) + output(2030-01-16T22:00,solar) + output(2030-01-16T22:00,gas)
  + output(2030-01-16T22:00,coal) + discharge(2030-01-16T22:00) - charge(2030-01-16T22:00) + shed(2030-01-16T22:00) = 76.2
 available(2030-01-16T22:00,wind): output(2030-01-16T22:00,wind) - 0.59 capacity(wind) <= 0
 available(2030-01-16T22:00,solar): output(2030-01-16T22:00,solar) <= 0
 available(2030-01-16T22:00,gas): output(2030-01-16T22:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T22:00): stored(2030-01-16T22:00) - stored(2030-01-16T21:00) - 0.9 charge(2030-01-16T22:00) + discharge(2030-01-16T22:00) = 0
 room(2030-01-16T22:00): stored(2030-01-16T22:00) - battery_size <= 0
 inverter(2030-01-16T22:00): charge(2030-01-16T22:00) + discharge(2030-01-16T22:00) - 0.25 battery_size <= 0
 demand(2030-01-16T23:00): output(2030-01-16T23:00,wind) + output(2030-01-16T23:00,solar) + output(2030-01-16T23:00,gas)
  + output(2030-01-16T23:00,coal) + discharge(2030-01-16T23:00) - charge(2030-01-16T23:00) + shed(2030-01-16T23:00) = 71.3
 available(2030-01-16T23:00,wind): output(2030-01-16T23:00,wind) - 0.6 capacity(wind) <= 0
 available(2030-01-16T23:00,solar): output(2030-01-16T23:00,solar) <= 0
 available(2030-01-16T23:00,gas): output(2030-01-16T23:00,gas) - capacity(gas) <= 0
 storage(2030-01-16T23:00): stored(2030-01-16T23:00) - stored(2030-01-16T22:00) - 0.9 charge(2030-01-16T23:00) + discharge(2030-01-16T23:00) = 0
 room(2030-01-16T23:00): stored(2030-01-16T23:00) - battery_size <= 0
 inverter(2030-01-16T23:00): charge(2030-01-16T23:00) + discharge(2030-01-16T23:00) - 0.25 battery_size <= 0
Bounds
 output(2030-01-14T00:00,coal) <= 55
 output(2030-01-14T01:00,coal) <= 55
 output(2030-01-14T02:00,coal) <= 55
 output(2030-01-14T03:00,coal) <= 55
 output(2030-01-14T04:00,coal) <= 55
 output(2030-01-14T05:00,coal) <= 55
 output(2030-01-14T06:00,coal) <= 55
 output(2030-01-14T07:00,coal) <= 55
 output(2030-01-14T08:00,coal) <= 55
 output(2030-01-14T09:00,coal) <= 55
 output(2030-01-14T10:00,coal) <= 55
 output(2030-01-14T11:00,coal) <= 55
 output(2030-01-14T12:00,coal) <= 55
 output(2030-01-14T13:00,coal) <= 55
 output(2030-01-14T14:00,coal) <= 55
 output(2030-01-14T15:00,coal) <= 55
 output(2030-01-14T16:00,coal) <= 55
 output(2030-01-14T17:00,coal) <= 55
 output(2030-01-14T18:00,coal) <= 55
 output(2030-01-14T19:00,coal) <= 55
 output(2030-01-14T20:00,coal) <= 55
 output(2030-01-14T21:00,coal) <= 55
 output(2030-01-14T22:00,coal) <= 55
 output(2030-01-14T23:00,coal) <= 55
 output(2030-01-15T00:00,coal) <= 55
 output(2030-01-15T01:00,coal) <= 55
 output(2030-01-15T02:00,coal) <= 55
 output(2030-01-15T03:00,coal) <= 55
 output(2030-01-15T04:00,coal) <= 55
 output(2030-01-15T05:00,coal) <= 55
 output(2030-01-15T06:00,coal) <= 55
 output(2030-01-15T07:00,coal) <= 55
 output(2030-01-15T08:00,coal) <= 55
 output(2030-01-15T09:00,coal) <= 55
 output(2030-01-15T10:00,coal) <= 55
 output(2030-01-15T11:00,coal) <= 55
 output(2030-01-15T12:00,coal) <= 55
 output(2030-01-15T13:00,coal) <= 55
 output(2030-01-15T14:00,coal) <= 55
 output(2030-01-15T15:00,coal) <= 55
 output(2030-01-15T16:00,coal) <= 55
 output(2030-01-15T17:00,coal) <= 55
 output(2030-01-15T18:00,coal) <= 55
 output(2030-01-15T19:00,coal) <= 55
 output(2030-01-15T20:00,coal) <= 55
 output(2030-01-15T21:00,coal) <= 55
 output(2030-01-15T22:00,coal) <= 55
 output(2030-01-15T23:00,coal) <= 55
 output(2030-01-16T00:00,coal) <= 55
 output(2030-01-16T01:00,coal) <= 55
 output(2030-01-16T02:00,coal) <= 55
 output(2030-01-16T03:00,coal) <= 55
 output(2030-01-16T04:00,coal) <= 55
 output(2030-01-16T05:00,coal) <= 55
 output(2030-01-16T06:00,coal) <= 55
 output(2030-01-16T07:00,coal) <= 55
 output(2030-01-16T08:00,coal) <= 55
 output(2030-01-16T09:00,coal) <= 55
 output(2030-01-16T10:00,coal) <= 55
 output(2030-01-16T11:00,coal) <= 55
 output(2030-01-16T12:00,coal) <= 55
 output(2030-01-16T13:00,coal) <= 55
 output(2030-01-16T14:00,coal) <= 55
 output(2030-01-16T15:00,coal) <= 55
 output(2030-01-16T16:00,coal) <= 55
 output(2030-01-16T17:00,coal) <= 55
 output(2030-01-16T18:00,coal) <= 55
 output(2030-01-16T19:00,coal) <= 55
 output(2030-01-16T20:00,coal) <= 55
 output(2030-01-16T21:00,coal) <= 55
 output(2030-01-16T22:00,coal) <= 55
 output(2030-01-16T23:00,coal) <= 55
End
