\ Each trip is made in exactly one way.
Minimize
 cost: 0 bike
Subject To
 one_trip: bike + bus + train + car = 1
End
