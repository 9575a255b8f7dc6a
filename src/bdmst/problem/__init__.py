"""Instances, trees and their weights. Nothing here knows an algorithm."""
