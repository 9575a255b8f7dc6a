"""The problem's data: instances, limits, trees and their weights.

Every other package builds on this one, which imports none of them and knows no search algorithm.
"""
