Minimize
 obj: + 0 buy1 + 0 buy2 + 0 buy3 + 0 buy4 + 0 buy5 + 0 buy6 + 0 sell1 + 0 sell2 + 0 sell3 + 0 sell4
   + 0 sell5 + 0 sell6 + 0 level1 + 0 level2 + 0 level3 + 0 level4 + 0 level5 + 0 level6
Subject To
 store1: + 1 level6 + 0.9 buy1 - 1 sell1 - 1 level1 = 0
 store2: + 1 level1 + 0.9 buy2 - 1 sell2 - 1 level2 = 0
 store3: + 1 level2 + 0.9 buy3 - 1 sell3 - 1 level3 = 0
 store4: + 1 level3 + 0.9 buy4 - 1 sell4 - 1 level4 = 0
 store5: + 1 level4 + 0.9 buy5 - 1 sell5 - 1 level5 = 0
 store6: + 1 level5 + 0.9 buy6 - 1 sell6 - 1 level6 = 0
Bounds
 0 <= buy1 <= 100
 0 <= buy2 <= 100
 0 <= buy3 <= 100
 0 <= buy4 <= 100
 0 <= buy5 <= 100
 0 <= buy6 <= 100
 0 <= sell1 <= 100
 0 <= sell2 <= 100
 0 <= sell3 <= 100
 0 <= sell4 <= 100
 0 <= sell5 <= 100
 0 <= sell6 <= 100
 0 <= level1 <= 100
 0 <= level2 <= 100
 0 <= level3 <= 100
 0 <= level4 <= 100
 0 <= level5 <= 100
 0 <= level6 <= 100
End
