"""`fstextract train`: adapt a model to a user's documents, from nothing but their values.

Lethelier, Leroux and Gilloux, "Traitement des montants numériques de chèques postaux".
"""
