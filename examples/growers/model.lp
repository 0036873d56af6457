\ Hectares of five crops. Beans and clover put nitrogen back. What each crop is worth to a grower is not known.
Maximize
 gain: 0 wheat
Subject To
 land: wheat + beans + maize + beets + clover <= 100
 water: 3 wheat + 4 beans + 7 maize + 6 beets + 2 clover <= 420
 labour: 2 wheat + 6 beans + 3 maize + 8 beets + clover <= 380
 nitrogen: 4 wheat - beans + 6 maize + 3 beets - 2 clover <= 250
Bounds
 wheat <= 50
 beans <= 40
 maize <= 45
 beets <= 35
 clover <= 40
End
