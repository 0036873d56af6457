\ One trip from the depot to the shop. Each one-way road is named for its two ends, and is 1 where it is taken.
Minimize
 cost: 0 depot_mill
Subject To
 depot: depot_mill + depot_park + depot_ring = 1
 mill: mill_park + mill_quay - depot_mill = 0
 park: park_quay + park_hill - depot_park - mill_park = 0
 ring: ring_hill + ring_shop - depot_ring = 0
 quay: quay_shop - mill_quay - park_quay - hill_quay = 0
 hill: hill_quay + hill_shop - park_hill - ring_hill = 0
 shop: ring_shop + hill_shop + quay_shop = 1
End
