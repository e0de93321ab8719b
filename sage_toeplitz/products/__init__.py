r"""
Products of finite sections: sectors, filtrations and growth.
"""
