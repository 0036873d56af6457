Maximize
 obj: + 0 wheat + 0 maize + 0 rice + 0 tomatoes + 0 onions
Subject To
 land: + 1 wheat + 1 maize + 1 rice + 1 tomatoes + 1 onions <= 400
 water: + 3 wheat + 7 maize + 13 rice + 6 tomatoes + 4 onions <= 2500
 labour: + 5 wheat + 10 maize + 25 rice + 60 tomatoes + 40 onions <= 8000
Bounds
End
