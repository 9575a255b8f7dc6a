"""The paper's section 3: is the encoding biased towards some shapes of tree?"""
