\ A town's works for one year. Prices are in thousands. What each work is worth to the town is not known.
Maximize
 worth: 0 bridge
Subject To
 budget: 90 bridge + 70 tram + 60 school + 45 clinic + 35 library + 40 pool + 28 rink + 14 park + 20 lanes
   + 11 lighting + 8 hired_crews <= 220
 crew_weeks: 40 bridge + 55 tram + 30 school + 35 clinic + 12 library + 22 pool + 26 rink + 28 park + 9 lanes
   + 6 lighting - 15 hired_crews <= 120
 tram_needs_bridge: tram - bridge <= 0
 one_site: pool + rink <= 1
Bounds
 hired_crews <= 3
Binary
 bridge tram school clinic library pool rink park lanes lighting
General
 hired_crews
End
