"""The branch and bound's arithmetic, all in integers: the tree, and the bounds of its nodes.

A *node* is a sequence whose jobs before position `front` and from position `back` on are placed.
The *open* jobs between them may still take any order. A child places one of them at either end.
"""
