Maximize
 appeal:
Subject To
 votes: playground + benches + bike_lanes + trees + library + skate_park + lighting + bus_shelters + murals + allotments + pool + toilets + wifi + dog_park = 5
Binary
 playground benches bike_lanes trees library skate_park lighting bus_shelters murals allotments pool toilets wifi dog_park
End
