"""The problem's data: instances, limits, trees and their weights.

Every other package builds on this one, which imports none of them and knows no search algorithm.

A user's `limits` and `rules` make a `request`, which reduces them to an instance of the possible
links (`links`) and to limits for each node (`node_limits`). `feasibility` refuses what plainly has
no tree, with the help of `reach`, `centre` and `mst`.
"""
